//! The layout of a predicted array: its header, and then each section's header and sites in raster order. One
//! function serves both directions: a decoder starts with empty fields, which are filled in.

use qc_ac::memory::zeroed;
use qc_ac::{RangeDecoder, RangeEncoder};

use super::fields::{BulkCoder, Field, Fields};
use super::grid::Grid;
use super::keys::{Keys, Number};
use super::plan;
use super::predictor::Geometry;
use super::quantity::{Place, QuantityModel};
use super::repeats::{self, CANDIDATES, Enabled, RepeatModel};
use super::section::Section;
use crate::practical::params::Params;
use crate::practical::planes::Planes;
use crate::practical::stream::PROGRESS_STEP;
use crate::shape::AXES;
use crate::{Error, Shape};

struct Scan<'params> {
    params: &'params Params,
    geometry: Geometry,
    keys: Keys,
    fill: Option<i64>,
    enabled: Enabled,
    grid: Grid,
}

pub(super) fn encode(
    params: &Params,
    words: &[u64],
    number: Number,
    shape: Shape,
    progress: &dyn Fn(usize),
) -> Result<Vec<u8>, Error> {
    let planes = Planes::new(shape);
    let mut scan = Scan::new(params, planes.shape, Keys::fit(number, words))?;
    planes.order().enumerate().for_each(|(at, index)| scan.grid.keys[at] = scan.keys.key(words[index]));
    scan.fill = plan::fill(&scan.grid.keys);
    (0..words.len()).for_each(|index| scan.set(index, scan.grid.keys[index]));
    scan.enabled = repeats::choose(params, &scan.geometry, &scan.grid.keys, scan.fill)?;
    let (sections, mut encoder) =
        (plan::sections(&scan.grid, scan.keys, &scan.geometry), RangeEncoder::new());
    scan.code(&mut encoder, sections, progress)?;
    Ok(encoder.finish())
}

pub(super) fn decode(
    params: &Params,
    code: &[u8],
    number: Number,
    shape: Shape,
    progress: &dyn Fn(usize),
) -> Result<Vec<u64>, Error> {
    let planes = Planes::new(shape);
    let mut scan = Scan::new(params, planes.shape, Keys::new(number))?;
    scan.code(&mut RangeDecoder::new(code), Vec::new(), progress)?;
    let mut words: Vec<u64> = bytemuck::cast_vec(scan.grid.values);
    planes.order().enumerate().for_each(|(at, index)| words[index] = scan.keys.word(scan.grid.keys[at]));
    Ok(words)
}

impl<'params> Scan<'params> {
    fn new(params: &'params Params, shape: Shape, keys: Keys) -> Result<Self, Error> {
        let grid = Grid { keys: zeroed(shape.sites())?, values: zeroed(shape.sites())? };
        Ok(Self { params, geometry: Geometry::new(shape), keys, fill: None, enabled: 0, grid })
    }

    #[inline(always)]
    fn set(&mut self, index: usize, key: i64) {
        let value = self.keys.value(key);
        self.grid.keys[index] = key;
        self.grid.values[index] = if value.is_finite() && Some(key) != self.fill { value } else { f64::NAN };
    }

    fn code_header(&mut self, coder: &mut impl BulkCoder, fields: &mut Fields) -> Result<(), Error> {
        self.keys.code(coder, fields)?;
        self.enabled = coder.code_bits(self.enabled.into(), CANDIDATES as u32) as Enabled;
        if coder.code_flag(self.fill.is_some()) {
            self.fill = Some(fields.code_signed(coder, Field::Key, self.fill.unwrap_or(0)));
        }
        Ok(())
    }

    fn code(
        &mut self,
        coder: &mut impl BulkCoder,
        sections: Vec<Section>,
        progress: &dyn Fn(usize),
    ) -> Result<(), Error> {
        let (shape, mut fields, mut sections) = (self.geometry.shape, Fields::new(), sections.into_iter());
        self.code_header(coder, &mut fields)?;
        let mut quantities = QuantityModel::new(self.params, &self.geometry, self.keys)?;
        let repeats = (self.enabled != 0)
            .then(|| RepeatModel::new(self.params, &self.geometry, self.fill, self.enabled));
        let (mut repeats, mut section_end, mut point) = (repeats.transpose()?, 0, [0; AXES]);
        for index in 0..shape.sites() {
            if index == section_end {
                let mut section = sections.next().unwrap_or_default();
                section.code(coder, &mut fields, shape.sites() - index)?;
                quantities.begin(&section, &self.geometry);
                section_end += section.sites;
            }
            if index.is_multiple_of(PROGRESS_STEP) {
                progress(index);
            }
            let repeat = repeats.as_mut().and_then(|repeats| repeats.code(coder, &self.grid.keys, index));
            let key = repeat.inspect(|_| quantities.skip(index)).unwrap_or_else(|| {
                let place = Place { index, column: point[AXES - 1], taps: self.geometry.taps(point) };
                quantities.code(coder, &mut fields, (&self.grid, &self.geometry), place)
            });
            self.set(index, key);
            repeats.iter_mut().for_each(|repeats| repeats.learn(&self.grid.keys, index));
            point[AXES - 1] += 1;
            if point[AXES - 1] == shape.sides[AXES - 1] {
                point = shape.point(index + 1);
            }
        }
        Ok(())
    }
}
