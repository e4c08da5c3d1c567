//! Rebuilding the missing parts of a frame of parity.

use std::io::{self, Read, Seek};
use std::ops::Range;

use qc_format::sections::HEADER_BYTES;

use super::{Mended, Mender, read};
use crate::description::Description;
use crate::patchwork::{Extent, Patchwork};
use crate::scan::Remains;

impl<R: Read + Seek> Mender<'_, R> {
    /// The extents of the frame for a `stretch` that is whole. Missing records are computed again from the
    /// stretch.
    pub(super) fn mend_frame(
        &mut self,
        frame: &Remains,
        stretch: &Mended,
        trailer: Option<Range<u64>>,
    ) -> io::Result<Vec<Extent>> {
        let (description, header) = (&frame.description, frame.description.header());
        let header_place = stretch.replaced.end..stretch.replaced.end + HEADER_BYTES;
        let has_header = self.holds(header_place.clone(), &header.to_bytes())?;
        let mut extents = vec![if has_header {
            Extent::Input(header_place)
        } else {
            self.patches.add(&header.to_bytes())?
        }];
        self.record(frame, 0, &[])?.append_to(&mut extents);
        for number in 0..description.group_count() {
            let records = description.records_of(number);
            let is_complete =
                frame.records.range(records.clone()).count() as u64 == records.end - records.start;
            let mut payloads =
                if is_complete { Vec::new() } else { self.payloads(description, number, &stretch.extents)? }
                    .into_iter();
            for record in records {
                self.record(frame, record, &payloads.next().unwrap_or_default())?.append_to(&mut extents);
            }
        }
        extents.push(
            trailer.map_or_else(|| self.patches.add(&header.trailer()), |place| Ok(Extent::Input(place)))?,
        );
        Ok(extents)
    }

    fn payloads(
        &mut self,
        description: &Description,
        number: u64,
        stretch: &[Extent],
    ) -> io::Result<Vec<Vec<u8>>> {
        let (group, stretch) =
            (description.group(number), Patchwork::new(&mut self.input, self.patches, stretch));
        let bytes = read(stretch, group.start..group.start + group.len as u64)?;
        Ok(group.payloads(&bytes, self.has_simd).collect())
    }

    /// The extent of a record: its place in the input if it was found, or else a new patch with this
    /// `payload`.
    fn record(&mut self, frame: &Remains, number: u64, payload: &[u8]) -> io::Result<Extent> {
        match frame.records.get(&number) {
            Some(&position) => Ok(Extent::Input(position..position + frame.description.record_len(number))),
            None => self.patches.add(&frame.description.record(number, payload)),
        }
    }
}
