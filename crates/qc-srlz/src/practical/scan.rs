//! Codes the sites in raster order, so that all of a site's neighbours precede it. Flat regions take a fast
//! path of one decision per site.

use qc_ac::Counter;

use super::coder::Coder;
use super::kind::Kind;
use super::labels::LabelModel;
use super::neighbours::{BELOW, EARLIER, FAR_BELOW, NEIGHBOURS, Neighbourhood, Site, WEST};
use super::params::Params;
use super::planes::{MAX_CHANNELS, PLANE_AXIS};
use super::residual::ResidualModel;
use crate::region::Region;
use crate::shape::AXES;
use crate::{Error, Shape};

/// A region is flat if these neighbours equal the west neighbour and the previous planes are locally
/// constant.
const FLAT: [usize; 7] = [1, 2, 3, 4, 5, 9, 14];

pub(super) struct RasterScan {
    shape: Shape,
    /// The number of neighbours in the planes that the array has.
    neighbours: usize,
    /// Predicts whether a flat region continues, by channel and by whether the previous plane has the same
    /// value.
    flat: [[Counter; 2]; MAX_CHANNELS],
    labels: Option<LabelModel>,
    residual: ResidualModel,
}

impl RasterScan {
    pub(super) fn new(params: &Params, shape: Shape, kind: Kind) -> Result<Self, Error> {
        let sites = shape.sites();
        Ok(Self {
            shape,
            neighbours: match shape.sides {
                [1, 1, ..] => BELOW,
                [1, 2, ..] => FAR_BELOW,
                [1, ..] => EARLIER,
                _ => NEIGHBOURS,
            },
            flat: Default::default(),
            labels: kind.has_labels.then(|| LabelModel::new(params, sites, kind.max_value)).transpose()?,
            residual: ResidualModel::new(params, sites, kind.max_value)?,
        })
    }

    /// Codes every site but the first. If `source` returns an index for a site, the site is copied from there
    /// instead.
    pub(super) fn run(
        mut self,
        coder: &mut impl Coder,
        values: &mut [u32],
        mut source: impl FnMut(usize) -> Option<usize>,
    ) {
        let (shape, mut neighbourhood) = (self.shape, Neighbourhood::new(self.shape));
        let last_channel = if shape.sides[PLANE_AXIS] <= MAX_CHANNELS { MAX_CHANNELS - 1 } else { 1 };
        for row in Region::whole(&shape).rows(&shape) {
            let mut point = shape.point(row.start);
            let channel = point[PLANE_AXIS].min(last_channel);
            neighbourhood.begin_row(point);
            for index in row.start.max(1)..row.end {
                point[AXES - 1] = index - row.start;
                values[index] = match source(index) {
                    Some(source) => values[source],
                    None => self.code(
                        coder,
                        Site { index, distances: neighbourhood.distances(point), channel },
                        values,
                    ),
                };
                coder.end_site(index);
            }
        }
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, site: Site<'_>, values: &[u32]) -> u32 {
        let (west, is_flat) = (site.read(values, WEST), self.is_flat(site, values));
        if is_flat {
            let counter = &mut self.flat[site.channel][usize::from(site.read(values, BELOW) == west)];
            if coder.code_under(counter, values[site.index] == west) {
                return west;
            }
        }
        self.code_with_models(coder, site, values, is_flat)
    }

    #[inline(always)]
    fn is_flat(&self, site: Site<'_>, values: &[u32]) -> bool {
        let agree = |centre: usize, others: &[usize]| {
            let level = site.read(values, centre);
            others.iter().fold(0, |difference, &other| difference | site.read(values, other) ^ level) == 0
        };
        agree(WEST, &FLAT)
            && (self.neighbours <= BELOW || agree(BELOW, &[BELOW + 1, BELOW + 2, BELOW + 3, BELOW + 4]))
            && (self.neighbours <= EARLIER || agree(EARLIER, &[EARLIER + 1, EARLIER + 2]))
    }

    #[inline(never)]
    fn code_with_models(
        &mut self,
        coder: &mut impl Coder,
        site: Site<'_>,
        values: &[u32],
        is_west_excluded: bool,
    ) -> u32 {
        let (value, mut near) = (values[site.index], [site.read(values, WEST); NEIGHBOURS]);
        (0..self.neighbours).for_each(|neighbour| near[neighbour] = site.read(values, neighbour));
        let label =
            self.labels.as_mut().and_then(|labels| labels.code(coder, site, &near, is_west_excluded, value));
        let value = label.unwrap_or_else(|| self.residual.code(coder, site, &near[..self.neighbours], value));
        self.labels.iter_mut().for_each(|labels| labels.learn(value));
        value
    }
}
