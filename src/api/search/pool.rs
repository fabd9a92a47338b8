//! Threads that work ahead of a leader, which takes up their work in order.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// The messages that a job may have waiting, after which its thread waits too.
const BACKLOG: usize = 8;

/// The jobs that have been given out, oldest first. A job that sends no message was not done, and
/// is left to the leader.
pub(super) struct Pool<'p, J, M> {
    queue: Sender<(J, SyncSender<M>)>,
    pending: VecDeque<(J, Receiver<M>)>,
    threads: usize,
    most_threads: usize,
    /// Starts a thread, if the system has one to give.
    spawn: &'p dyn Fn() -> bool,
}

/// Runs `lead` with up to `threads` threads, started as jobs come, that do `work` on each job.
pub(super) fn run<J: Clone + Send, M: Send, T>(
    threads: usize,
    work: impl Fn(J, SyncSender<M>) + Sync,
    lead: impl FnOnce(Pool<J, M>) -> T,
) -> T {
    let (queue, jobs) = mpsc::channel();
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
    let serve = || std::iter::from_fn(next).for_each(|(job, messages)| work(job, messages));
    thread::scope(|scope| {
        let builder = || thread::Builder::new().stack_size(crate::threads::STACK_SIZE);
        let spawn = &|| builder().spawn_scoped(scope, serve).is_ok();
        lead(Pool { queue, pending: VecDeque::new(), threads: 0, most_threads: threads, spawn })
    })
}

impl<J: Clone, M> Pool<'_, J, M> {
    pub(super) fn len(&self) -> usize {
        self.pending.len()
    }

    pub(super) fn push(&mut self, job: J) {
        if self.threads < self.most_threads && (self.spawn)() {
            self.threads += 1;
        }
        let (sender, messages) = mpsc::sync_channel(BACKLOG);
        if self.threads > 0 {
            // The other end of the queue outlives the pool.
            drop(self.queue.send((job.clone(), sender)));
        }
        self.pending.push_back((job, messages));
    }

    /// The oldest job, and its messages as they come.
    pub(super) fn pop(&mut self) -> Option<(J, Receiver<M>)> {
        self.pending.pop_front()
    }
}
