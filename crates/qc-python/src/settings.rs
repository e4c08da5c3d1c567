//! Keyword arguments as the library's options.

use pyo3::prelude::*;
use quasicryth::{Dtype, Options};

use crate::dictionary::Dictionary;
use crate::integer::count;

type Argument<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// `None` leaves an option at the library's default.
#[pyclass(frozen, module = "quasicryth._native")]
pub(crate) struct Settings(pub(crate) Options);

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (
        *, level=None, block_size=None, dictionary=None, threads=None, memory_limit=None, output_limit=None, array=None,
        index=false, protect=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        level: Argument<'_, '_>,
        block_size: Argument<'_, '_>,
        dictionary: Option<&Dictionary>,
        threads: Argument<'_, '_>,
        memory_limit: Argument<'_, '_>,
        output_limit: Argument<'_, '_>,
        array: Option<(Vec<u64>, String)>,
        index: bool,
        protect: Argument<'_, '_>,
    ) -> PyResult<Self> {
        let mut options = Options::new().index(index);
        options = set(options, "level", level, Options::level)?;
        options = set(options, "block_size", block_size, Options::block_size)?;
        options = set(options, "protect", protect, Options::protect)?;
        options = set(options, "threads", threads, Options::threads)?;
        options = set(options, "memory_limit", memory_limit, Options::memory_limit)?;
        options = set(options, "output_limit", output_limit, Options::output_limit)?;
        if let Some(dictionary) = dictionary {
            options = options.dictionary(&dictionary.0);
        }
        // The array coder lacks some types, such as strings. Those get the level's own method.
        if let Some((shape, name)) = array
            && let Some(&dtype) = Dtype::EVERY.iter().find(|dtype| dtype.to_string() == name)
        {
            options = options.array(&shape, dtype);
        }
        Ok(Self(options))
    }
}

fn set<T: TryFrom<u64>>(
    options: Options,
    name: &str,
    value: Argument<'_, '_>,
    setter: fn(Options, T) -> Options,
) -> PyResult<Options> {
    let Some(value) = value else { return Ok(options) };
    Ok(setter(options, count(name, value)?))
}
