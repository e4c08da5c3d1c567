//! The tables of what each slope contributes. The last row of each counts the phrases that no tiling offers,
//! which the paper leaves out.

use quasicryth::qm56::{Contribution, Family};

use crate::size::count;
use crate::table::{row, table};

/// The paper's Table 8.
pub(super) fn by_family(contributions: &[Contribution]) -> String {
    let mut rows = vec![row(["Family", "Tilings", "New", "Cumulative", "Over golden"])];
    let (golden, mut cumulative) = (contributions[0].positions, 0);
    for members in contributions.chunk_by(|left, right| family(left) == family(right)) {
        let new: u64 = members.iter().map(|member| member.positions).sum();
        cumulative += new;
        let gain = match golden {
            0 => "-".to_owned(),
            _ => format!("{:+.1}%", 100.0 * (cumulative - golden) as f64 / golden as f64),
        };
        let label = family(&members[0]).to_owned();
        rows.push(vec![label, tilings(members), count(new), count(cumulative), gain]);
    }
    table(&rows, &[0])
}

/// The paper's Table 9.
pub(super) fn by_slope(contributions: &[Contribution]) -> String {
    let lengths = contributions[0].phrases.iter().map(|(words, _)| words.to_string());
    let mut rows = vec![row(row(["Slope", "Tilings"]).into_iter().chain(lengths).chain(row(["Total"])))];
    for (index, contribution) in contributions.iter().enumerate() {
        let label = match contribution.slope {
            Some((slope, Family::Searched)) => format!("searched {slope:.3}"),
            Some((slope, _)) => format!("{} {slope:.4}", family(contribution)),
            None => {
                rows.push(sums("together", &contributions[..index]));
                family(contribution).to_owned()
            }
        };
        rows.push(sums(&label, std::slice::from_ref(contribution)));
    }
    table(&rows, &[0])
}

/// A row that adds up the phrases of `members`, which must not be empty.
fn sums(label: &str, members: &[Contribution]) -> Vec<String> {
    let sum = |level: usize| members.iter().map(|member| member.phrases[level].1).sum();
    let phrases: Vec<u64> = (0..members[0].phrases.len()).map(sum).collect();
    let cells = phrases.iter().copied().chain([phrases.iter().sum()]).map(count);
    row([label.to_owned(), tilings(members)].into_iter().chain(cells))
}

fn tilings(members: &[Contribution]) -> String {
    members.iter().map(|member| member.tilings).sum::<usize>().to_string()
}

fn family(contribution: &Contribution) -> &'static str {
    match contribution.slope {
        Some((_, Family::Golden)) => "golden",
        Some((_, Family::Irrational)) => "irrational",
        Some(_) => "searched",
        None => "unoffered",
    }
}
