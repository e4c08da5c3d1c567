//! Finding the columns that a user names.

use super::SelectError;
use crate::delimited::{split_names, unquoted};

/// Finds the field, counted from 0, that each of the `wanted` names stands for. A name is matched exactly,
/// then against the trimmed headings, and then as a number from 1.
pub(super) fn resolve(wanted: &[Vec<u8>], heading: &[u8], delimiter: u8) -> Result<Vec<usize>, SelectError> {
    if heading.contains(&0) {
        return Err(SelectError::NotText);
    }
    let names = split_names(heading, delimiter);
    let trimmed: Vec<Vec<u8>> = names.iter().map(|name| unquoted(name.trim_ascii())).collect();
    let field = |wanted: &Vec<u8>| {
        for names in [&names, &trimmed] {
            match (0..names.len()).filter(|&field| names[field] == *wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [field] => return Ok(field),
                [first, second, ..] => {
                    return Err(SelectError::Ambiguous(wanted.clone(), [first + 1, second + 1]));
                }
            }
        }
        let number = str::from_utf8(wanted).ok().and_then(|digits| digits.parse::<usize>().ok());
        number
            .filter(|number| (1..=names.len()).contains(number))
            .map(|number| number - 1)
            .ok_or_else(|| SelectError::Unknown(wanted.clone(), names.clone()))
    };
    wanted.iter().map(field).collect()
}
