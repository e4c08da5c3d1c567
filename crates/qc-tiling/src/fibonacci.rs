use crate::{Level, Tile, Tiling};

/// Where the Fibonacci word offers whole phrases of `level` among `words` words, from left to right.
///
/// Every row of this tiling is the Fibonacci word again, so a level's positions cost one addition
/// each and the rows below it are never made. They are those of [`deep_positions`](crate::deep_positions)
/// for the endless tiling: unlike with [`cover`](crate::cover), no tile is shortened at the end of the text.
pub fn fibonacci_positions(level: Level, words: usize) -> impl Iterator<Item = usize> + Clone {
    let long = level.words();
    let short = level.row().checked_sub(1).and_then(Level::of_row).map_or(Tile::S.words(), Level::words);
    // Each tile of the row above starts with one L of this row, and is LS if it is long itself.
    Tiling::FIBONACCI.tiles().scan(0, move |next: &mut usize, above: Tile| {
        let start = *next;
        *next = start.saturating_add(long + if above == Tile::L { short } else { 0 });
        (start.checked_add(long)? <= words).then_some(start)
    })
}
