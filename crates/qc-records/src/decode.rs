//! From the three streams to the text.

use qc_ac::Instructions;

use crate::codec::{Head, Streams};
use crate::model::{CHUNK_CELLS, Chunk, Model};
use crate::render::Renderer;
use crate::{Error, listed};

/// Decodes the `streams` that [`encode`](crate::encode()) made of a text of `len` bytes. Damaged streams may
/// decode to other bytes without an error, so the caller needs its own checksum.
///
/// # Errors
/// If a stream breaks a rule of the format, or memory is short.
pub fn decode(
    streams: Streams<&[u8]>,
    len: usize,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<u8>, Error> {
    decode_with(streams, len, true, progress)
}

/// Like [`decode`]. If `simd` is false, it uses only the instructions that every processor of the
/// architecture has.
#[doc(hidden)]
pub fn decode_with(
    streams: Streams<&[u8]>,
    len: usize,
    simd: bool,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<u8>, Error> {
    let (head, instructions) = (Head::read(streams, len)?, Instructions::new(simd));
    let mut renderer = Renderer::new(&head, len, len, instructions)?;
    if head.params.setup.model == Model::Listed {
        let mut decoder = listed::Decoder::new(&head, instructions)?;
        decoder.decode(vec![true; head.params.columns], progress)?;
        renderer.write_table(decoder.table)?;
    } else {
        for_each_chunk(&head, instructions, |first, chunk| {
            progress(first, head.params.setup.cells);
            renderer.write_chunk(chunk)
        })?;
    }
    renderer.finish(len)
}

/// Decodes the cells a chunk at a time, and calls `accept` with the number of each chunk's first cell and the
/// chunk. Returns the coded bytes that each column took.
pub(crate) fn for_each_chunk(
    head: &Head<'_>,
    instructions: Instructions,
    mut accept: impl FnMut(usize, Chunk<'_>) -> Option<()>,
) -> Result<Vec<usize>, Error> {
    let setup = head.params.setup;
    let Some(mut coder) = setup.decoder(&head.schema, head.cells).transpose()? else {
        return for_each_listed_chunk(head, instructions, accept);
    };
    for first in (0..setup.cells).step_by(CHUNK_CELLS) {
        let chunk = coder.code(CHUNK_CELLS.min(setup.cells - first), &[], &[]);
        chunk.and_then(|chunk| accept(first, chunk)).ok_or(Error::Cells(first))?;
    }
    Ok(coder.bytes_read().to_vec())
}

fn for_each_listed_chunk(
    head: &Head<'_>,
    instructions: Instructions,
    mut accept: impl FnMut(usize, Chunk<'_>) -> Option<()>,
) -> Result<Vec<usize>, Error> {
    let mut decoder = listed::Decoder::new(head, instructions)?;
    decoder.decode(vec![true; head.params.columns], &|_, _| {})?;
    let (table, places) = (&decoder.table, (0..CHUNK_CELLS as u16).collect::<Vec<u16>>());
    let (mut order, mut values, mut done) = (listed::Order::new(&head.schema.nodes, table), Vec::new(), 0);
    while done < table.cell_nodes.len() {
        order.place(&table.cell_nodes[done..], &table.entries, &table.lists, &mut values);
        let nodes = &table.cell_nodes[done..][..values.len()];
        accept(done, Chunk { nodes, places: &places, values: &values }).ok_or(Error::Cells(done))?;
        done += nodes.len();
    }
    Ok(decoder.column_bytes())
}
