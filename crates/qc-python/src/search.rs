//! Finding lines by pattern, time and place.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use quasicryth::{Decoder, Error, Options, Pattern, QueryError, Time};

use crate::callback::transfer;
use crate::error::{abandoned, exception};
use crate::integer::count;
use crate::settings::Settings;
use crate::source::Source;
use crate::supervisor::{Supervisor, run_here};

/// Lines go to Python in lists of about this size, since each call starts a helper thread.
const MAX_LIST_BYTES: usize = 256 << 10;

/// A line's number, its text, and whether it is context.
type Line = (u64, Vec<u8>, bool);

#[pyclass(frozen, module = "quasicryth._native")]
pub(crate) struct Query(quasicryth::Query);

fn refused(error: QueryError) -> PyErr {
    exception(error.into())
}

#[pymethods]
impl Query {
    /// `flags` are `fixed`, `ignore_case`, `whole_word`, `whole_line` and `invert`. `times` are `since` and
    /// `until`. `counts` are `before`, `after` and `max_count`.
    #[new]
    fn new(
        patterns: Option<Vec<Vec<u8>>>,
        flags: [bool; 5],
        times: [Option<String>; 2],
        counts: [Bound<'_, PyAny>; 3],
    ) -> PyResult<Self> {
        let ([is_fixed, ignores_case, is_word, is_line, is_inverted], [before, after, most]) =
            (flags, &counts);
        let mut query = quasicryth::Query::new()
            .invert(is_inverted)
            .context(count("before", before)?, count("after", after)?);
        if !most.is_none() {
            query = query.max_count(count("max_count", most)?);
        }
        if let Some(patterns) = patterns {
            let builder = Pattern::builder()
                .fixed(is_fixed)
                .ignore_case(ignores_case)
                .whole_word(is_word)
                .whole_line(is_line);
            query = query.pattern(&builder.build(patterns).map_err(refused)?);
        }
        let [since, until] =
            times.map(|time| time.as_deref().map(str::parse::<Time>).transpose().map_err(refused));
        query = since?.into_iter().fold(query, quasicryth::Query::since);
        Ok(Self(until?.into_iter().fold(query, quasicryth::Query::until)))
    }
}

#[pyclass(module = "quasicryth._native")]
pub(crate) struct Search {
    supervisor: Supervisor,
    /// `None` once the search is closed or a call has been interrupted. The mutex is never locked, and only
    /// makes the class `Sync`.
    search: Mutex<Option<quasicryth::Search<'static>>>,
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        py: Python<'_>,
        source: Py<PyAny>,
        is_seekable: bool,
        query: &Query,
        settings: &Settings,
    ) -> PyResult<Self> {
        let supervisor = Supervisor::default();
        let (source, options) =
            (Source::new(Arc::new(source), supervisor.clone()), supervisor.watch(&settings.0));
        let search =
            supervisor.run(py, || open(source, is_seekable, &query.0, &options))?.map_err(exception)?;
        Ok(Self { supervisor, search: Mutex::new(Some(search)) })
    }

    /// Returns the next lines. The list is empty only at the end.
    fn next_lines(&mut self, py: Python<'_>) -> PyResult<Vec<Line>> {
        let slot = self.search.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut search = slot.take().ok_or_else(|| exception(abandoned()))?;
        let (lines, search) = self.supervisor.run(py, || (gather(&mut search), search))?;
        *slot = Some(search);
        lines.map_err(exception)
    }

    /// Stops the threads that search ahead.
    fn close(&mut self, py: Python<'_>) -> PyResult<()> {
        let search = self.search.get_mut().unwrap_or_else(PoisonError::into_inner).take();
        run_here(py, || drop(search))
    }
}

fn open(
    source: Source,
    is_seekable: bool,
    query: &quasicryth::Query,
    options: &Options,
) -> Result<quasicryth::Search<'static>, Error> {
    if is_seekable {
        quasicryth::Search::new(source, query, options)
    } else {
        Ok(quasicryth::Search::in_text(Decoder::with_options(source, options), query, options))
    }
}

/// Collects the lines that are ready, waiting for at least one. An error after some lines is left for the
/// next call, when the search returns it again.
fn gather(search: &mut quasicryth::Search<'_>) -> Result<Vec<Line>, Error> {
    let (mut lines, mut len) = (Vec::new(), 0);
    while lines.is_empty() || (len < MAX_LIST_BYTES && search.has_line_ready()) {
        let line = match search.next_line() {
            Ok(Some(line)) => line,
            Err(error) if lines.is_empty() => return Err(error),
            _ => break,
        };
        len += size_of::<Line>() + line.text.len();
        lines.push((line.number, line.text.to_vec(), line.is_context));
    }
    Ok(lines)
}

/// Passes the last `lines` to `write`.
#[pyfunction]
pub(crate) fn tail(
    py: Python<'_>,
    source: Py<PyAny>,
    lines: &Bound<'_, PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
) -> PyResult<()> {
    let lines = count("lines", lines)?;
    transfer(py, source, write, settings, |source, output, options| {
        quasicryth::tail(source, lines, output, options)
    })?
    .map_err(exception)
}

#[pyfunction]
pub(crate) fn add_index(
    py: Python<'_>,
    source: Py<PyAny>,
    write: Py<PyAny>,
    settings: &Settings,
) -> PyResult<()> {
    transfer(py, source, write, settings, quasicryth::add_index)?.map_err(exception)
}
