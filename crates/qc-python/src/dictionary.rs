//! Dictionaries: training, loading and saving.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use quasicryth::Options;

use crate::buffer::Input;
use crate::error::exception;
use crate::integer::count;
use crate::output;
use crate::supervisor::{Supervisor, run_here};

#[pyclass(frozen, module = "quasicryth._native")]
pub(crate) struct Dictionary(pub(crate) quasicryth::Dictionary);

#[pymethods]
impl Dictionary {
    #[new]
    fn new(py: Python<'_>, content: Input, is_raw: bool) -> PyResult<Self> {
        let load = || {
            if !is_raw {
                return quasicryth::Dictionary::load(content.as_ref());
            }
            let mut copy = Vec::new();
            output::append(&mut copy, content.as_ref())?;
            Ok(quasicryth::Dictionary::from_content(copy))
        };
        run_here(py, load)?.map(Self).map_err(exception)
    }

    /// Trains a dictionary on `samples`, and returns the bytes of its file.
    #[staticmethod]
    fn train<'py>(
        py: Python<'py>,
        samples: Vec<Input>,
        dict_size: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (max_bytes, supervisor) = (count("dict_size", dict_size)?, Supervisor::default());
        let (options, mut file) = (supervisor.watch(&Options::new()), Vec::new());
        let train = || quasicryth::Dictionary::train_with(&samples, max_bytes, &options)?.save(&mut file);
        supervisor.run(py, train)?.map_err(exception)?;
        output::join(py, &[&file])
    }

    #[getter]
    fn id(&self) -> String {
        self.0.id()
    }
}
