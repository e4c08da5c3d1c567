//! Running the ways of a stream, down to the codecs. What wins each race is what is written.

use std::borrow::Cow;

use qc_ac::memory;
use qc_array::Slab;

use super::levels::Policy;
use super::way::{Entry, Turns, Way};
use super::{candidates, race};
use crate::method::{Content, Method, Registry, Split, Stream, Task};
use crate::plan::{BASE_MEMORY, Plan};
use crate::{Error, Options};

/// Splitting counts as up to one in this many parts of the progress that is left.
const SPLIT_PARTS: u64 = 2;

/// The memory that a step takes for a number of bytes like its stream, in some task.
pub(super) type Need<'step> = dyn Fn(usize, &Task<'_>) -> Result<u64, Error> + 'step;

/// Is told what each step on a stream needs before it runs, and may refuse it.
pub(super) type Gate<'gate> = dyn Fn(&Stream<'_>, &Need<'_>) -> Result<(), Error> + 'gate;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The plan will be written.
    Block,
    /// The stream is a sample, so it is not sampled again, and its splits are not checked.
    Trial,
    /// Only the gate matters, so the winning codecs are not run.
    Forecast,
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'options> {
    pub(super) policy: Policy,
    pub(super) registry: &'options Registry,
    pub(super) purpose: Purpose,
    pub(super) gate: Option<&'options Gate<'options>>,
}

/// Chooses the plan of a block, and runs it.
pub(crate) fn plan_block(
    data: &[u8],
    slabs: &[Slab],
    policy: Policy,
    options: &Options,
    task: &Task<'_>,
) -> Result<Plan, Error> {
    // The sample may have misled the forecast, but the limit still holds. A stream of a split has its siblings beside it.
    let gate = |stream: &Stream<'_>, need: &Need<'_>| {
        let copies = if stream.len() == data.len() { 1 } else { 2 };
        options.afford(need(stream.len(), task)?.saturating_add(BASE_MEMORY + copies * data.len() as u64))
    };
    let is_limited = options.memory_limit < u64::MAX;
    let gate = is_limited.then_some::<&Gate<'_>>(&gate);
    let mut stream = Stream::offered(data, Content::Unknown);
    stream.slabs = slabs;
    Chooser { policy, registry: &options.registry, purpose: Purpose::Block, gate }.plan(
        &mut stream,
        0..0,
        task,
    )
}

impl Chooser<'_> {
    pub(super) fn plan(&self, stream: &mut Stream<'_>, turns: Turns, task: &Task<'_>) -> Result<Plan, Error> {
        let mut field = candidates::list(stream, turns, &self.policy, self.registry, &task.unmetered())?;
        let is_sampled = match self.purpose {
            Purpose::Block => race::is_worth_sampling(&field, stream),
            Purpose::Trial => false,
            Purpose::Forecast => true,
        };
        if is_sampled {
            let trial =
                Self { policy: self.policy.for_samples(), purpose: Purpose::Trial, gate: None, ..*self };
            let whole_bytes = self.policy.whole_race_bytes;
            race::narrow(
                &mut field,
                stream,
                whole_bytes,
                &|way, sample, task| trial.run(way, sample, task),
                task,
            )?;
        }
        if self.purpose == Purpose::Forecast {
            // Its plans have no real sizes, so every one would seem a surprise.
            let reserves = field.iter_mut().filter(|candidate| candidate.entry.is_reserve());
            reserves.for_each(|candidate| candidate.entry = Entry::RESERVE);
        }
        race::finish(&field, stream, &|way, stream, task| self.run(way, stream, task), task)
    }

    fn run(&self, way: &Way, stream: &mut Stream<'_>, task: &Task<'_>) -> Result<Option<Plan>, Error> {
        match *way {
            Way::Code { codec, content, level } => {
                let task = Task { level, ..task.rest() };
                let plan = stream.taken_for(content, |stream| self.code(codec, stream, &task))?;
                task.meter.finish();
                Ok(Some(plan))
            }
            Way::Split(turn) => self.split(turn, stream, task),
            Way::Pass(ref turns) => self.plan(stream, turns.clone(), task).map(Some),
            Way::Bytes => {
                self.plan(&mut Stream::offered(stream.data(), Content::Unknown), 0..0, task).map(Some)
            }
        }
    }

    /// A stream that does not shrink is stored.
    fn code(&self, id: u32, stream: &Stream<'_>, task: &Task<'_>) -> Result<Plan, Error> {
        let (codec, len) = (self.registry.codec(id)?, stream.len());
        self.gate
            .map_or(Ok(()), |gate| gate(stream, &|len, task| codec.encoding_memory(stream, len, task)))?;
        if id == Method::Store.id() || self.purpose == Purpose::Forecast {
            return Ok(Plan::stored(len));
        }
        let plan = Plan::Code {
            len,
            codec: id,
            content: stream.content,
            coded: self.registry.encode(id, stream, task)?,
        };
        Ok(if plan.size() < len { plan } else { Plan::stored(len) })
    }

    /// Splits `stream` with the transform of this `turn`, and plans each of its streams.
    fn split(&self, turn: usize, stream: &Stream<'_>, task: &Task<'_>) -> Result<Option<Plan>, Error> {
        let (id, transform) = &self.registry.transforms[turn];
        let need = |len, task: &Task<'_>| transform.encoding_memory(stream, len, task);
        self.gate.map_or(Ok(()), |gate| gate(stream, &need))?;
        let split = task.during(SPLIT_PARTS, |task| match self.purpose {
            Purpose::Block => transform.checked_split(stream, task),
            Purpose::Trial | Purpose::Forecast => transform.split(stream, task),
        })?;
        let Some(Split { params, streams }) = split else { return Ok(None) };
        let (task, total) = (task.rest(), streams.iter().map(Stream::len).sum());
        let plan = |mut stream: Stream<'static>| {
            stream.is_offered = true;
            let task = task.piece(stream.len(), total);
            let plan = self.plan(&mut stream, turn + 1..turn + 1, &task)?;
            task.meter.finish();
            Ok(match plan {
                Plan::Stored { len, .. } => Plan::Stored { len, bytes: stream.data.into_owned() },
                coded => {
                    if let Cow::Owned(data) = stream.data {
                        memory::recycle(data);
                    }
                    coded
                }
            })
        };
        let streams = streams.into_iter().map(plan).collect::<Result<_, Error>>()?;
        task.meter.finish();
        Ok(Some(Plan::Split { len: stream.len(), transform: *id, params, streams }))
    }
}
