//! `records`: logs, tables, JSON and dumps, coded by column.

use qc_format::field::check;
use qc_records::Streams;

use crate::Error;
use crate::method::{Column, Content, Fit, Split, Stream, Task, Transform};

const STREAMS: [&str; 3] = ["schema", "cells", "text"];

pub(super) struct Records;

impl Transform for Records {
    fn name(&self) -> &str {
        "records"
    }

    fn stream_names(&self) -> &[&str] {
        &STREAMS
    }

    fn fit(&self, stream: &Stream<'_>, task: &Task<'_>) -> Fit {
        if stream.content() == Content::Text
            && !task.is_method_named()
            && qc_records::may_be_records(stream.data())
        {
            Fit::Trial
        } else {
            Fit::No
        }
    }

    fn split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error> {
        let progress = |done, total| task.progress(done, total);
        Ok(Some(labelled(qc_records::encode(stream.data(), task.level(), &progress).map_err(convert)?)))
    }

    fn checked_split(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Split>, Error> {
        let progress = |done, total| task.progress(done, total);
        Ok(qc_records::encode_checked(stream.data(), task.level(), task.simd(), &progress)
            .map_err(convert)?
            .map(labelled))
    }

    fn encoding_memory(&self, like: &Stream<'_>, len: usize, task: &Task<'_>) -> Result<u64, Error> {
        qc_records::encoding_memory(like.data(), len, task.level()).map_err(convert)
    }

    fn join(&self, params: &[u8], streams: &[&[u8]], len: usize, task: &Task<'_>) -> Result<Vec<u8>, Error> {
        qc_records::decode_with(named(params, streams)?, len, task.simd(), &|done, total| {
            task.progress(done, total)
        })
        .map_err(convert)
    }

    fn memory(&self, params: &[u8], len: usize) -> Result<u64, Error> {
        qc_records::decoding_memory(params, len).map_err(convert)
    }

    fn columns(
        &self,
        params: &[u8],
        streams: &dyn Fn() -> Result<Vec<Vec<u8>>, Error>,
        len: usize,
    ) -> Result<Vec<Column>, Error> {
        let streams = streams()?;
        let streams: Vec<&[u8]> = streams.iter().map(Vec::as_slice).collect();
        let column = |found: qc_records::Column| Column {
            name: found.name,
            kind: found.kind.to_owned(),
            original_bytes: found.original_bytes,
            stream_bytes: vec![found.schema_bytes, found.cell_bytes, found.text_bytes],
            field: found.field,
            headings: found.headings,
            ..Column::default()
        };
        Ok(qc_records::columns(named(params, &streams)?, len)
            .map_err(convert)?
            .into_iter()
            .map(column)
            .collect())
    }
}

fn labelled(Streams { params, schema, cells, text }: Streams<Vec<u8>>) -> Split {
    let streams = [(schema, Content::Metadata), (cells, Content::Noise), (text, Content::Text)];
    Split { params, streams: streams.map(|(data, content)| Stream::new(data, content)).into() }
}

pub(crate) fn named<'bytes>(
    params: &'bytes [u8],
    streams: &[&'bytes [u8]],
) -> Result<Streams<&'bytes [u8]>, Error> {
    check("number of streams", streams.len() as u64, STREAMS.len()..=STREAMS.len())
        .map_err(Error::damaged)?;
    Ok(Streams { params, schema: streams[0], cells: streams[1], text: streams[2] })
}

fn convert(error: qc_records::Error) -> Error {
    Error::from_engine(error, qc_records::Error::OutOfMemory)
}
