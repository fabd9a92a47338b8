//! Searches many inputs at once, and prints as if it had taken them one by one.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, SyncSender};

use super::input::Outlet;
use super::pool::{self, Pool};
use super::{Outcome, Search};
use crate::api::results::write_error;
use crate::api::{Error, Format, Input, Output, Result};
use crate::read::{self, Notes, Watch};
use crate::threads;

/// How many files for each thread may be searched ahead of the output. Sizes are uneven, so this
/// keeps the other threads busy while one is on a large file.
const LEAD_PER_THREAD: usize = 32;
/// The most output in one message.
const PIECE_SIZE: usize = 64 << 10;
/// A file of this size is better shared among all threads, in its turn.
const LARGE_FILE: u64 = 8 << 20;

/// What a thread has to say about its file.
enum Message {
    Output(Vec<u8>),
    Fault(Error),
    Done(Outcome),
}

/// A search of many inputs, as far as it has been printed.
pub(super) struct Run<'a> {
    search: &'a Search<'a>,
    watch: Watch,
    out: &'a mut dyn Write,
    report: &'a mut dyn FnMut(Error),
    total: Outcome,
    has_general_note: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        search: &'a Search<'a>,
        out: &'a mut dyn Write,
        report: &'a mut dyn FnMut(Error),
    ) -> Run<'a> {
        let total = Outcome::default();
        Run { search, watch: search.watch(), out, report, total, has_general_note: false }
    }

    pub(super) fn search(mut self, inputs: &mut dyn Iterator<Item = Input>) -> Result<Outcome> {
        let first: Vec<Input> = (&mut *inputs).take(2).collect();
        let threads = if first.len() > 1 { threads::count(self.search.options.threads) } else { 1 };
        let mut inputs = first.into_iter().chain(inputs);

        let (search, watch) = (self.search, self.watch.clone());
        let alone = read::Options { threads: 1, ..search.reading.clone() };
        let work = |input, messages| search.work_ahead(&input, &alone, &watch, &messages);
        let (helpers, lead) =
            if threads > 1 { (threads, threads.saturating_mul(LEAD_PER_THREAD)) } else { (0, 1) };
        pool::run(helpers, work, |mut pool| {
            let result = self.lead(&mut pool, &mut inputs, lead);
            watch.is_called_off.store(true, Ordering::Relaxed);
            result
        })?;
        Ok(self.total)
    }

    fn lead(
        &mut self,
        pool: &mut Pool<Input, Message>,
        inputs: &mut impl Iterator<Item = Input>,
        lead: usize,
    ) -> Result<()> {
        while !(self.search.options.output == Output::Quiet && self.total.results > 0) {
            inputs.by_ref().take(lead - pool.len()).for_each(|input| pool.push(input));
            let Some((input, messages)) = pool.pop() else { break };
            let Outcome { results, notes } = match self.relay(&messages)? {
                Some(outcome) => outcome,
                None => self.search_now(&input)?,
            };
            self.total.results += results;
            for note in notes {
                if !(Notes::is_general(&note)
                    && std::mem::replace(&mut self.has_general_note, true))
                {
                    self.total.notes.push(format!("{input}: {note}"));
                }
            }
        }
        Ok(())
    }

    /// Passes on what a thread says about an input, and gives the outcome if it searched it.
    fn relay(&mut self, messages: &Receiver<Message>) -> Result<Option<Outcome>> {
        for message in messages {
            match message {
                Message::Output(bytes) => self.out.write_all(&bytes).map_err(write_error)?,
                Message::Fault(error) => (self.report)(error),
                Message::Done(outcome) => return Ok(Some(outcome)),
            }
        }
        Ok(None)
    }

    fn search_now(&mut self, input: &Input) -> Result<Outcome> {
        let report = &mut |error| {
            (self.report)(error);
            ControlFlow::Continue(())
        };
        let outlet = Outlet { out: self.out, report };
        self.search.search(input, &self.search.reading, &self.watch, outlet)
    }
}

impl Search<'_> {
    fn work_ahead(
        &self,
        input: &Input,
        reading: &read::Options,
        watch: &Watch,
        messages: &SyncSender<Message>,
    ) {
        if watch.is_called_off.load(Ordering::Relaxed) || must_wait_its_turn(input) {
            return;
        }
        let report = &mut |error| match messages.send(Message::Fault(error)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        // This fails only if the leader has stopped listening.
        let outcome =
            self.search(input, reading, watch, Outlet { out: &mut Relay(messages), report });
        drop(outcome.map(|outcome| messages.send(Message::Done(outcome))));
    }
}

/// Whether an input is a pipe, which may never be reached, or can keep all threads busy by itself.
fn must_wait_its_turn(input: &Input) -> bool {
    let Input::File(path) = input else { return true };
    let is_divisible = || {
        !read::is_packed(path)
            && !matches!(Format::of_path(path), Some(Format::Html | Format::Json))
    };
    path.metadata()
        .is_ok_and(|data| !data.is_file() || (data.len() >= LARGE_FILE && is_divisible()))
}

/// Sends output to the leader.
struct Relay<'a>(&'a SyncSender<Message>);

impl Write for Relay<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE_SIZE)];
        self.0.send(Message::Output(piece.to_vec())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
