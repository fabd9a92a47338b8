//! How many threads to use, and how to get them cores of their own.

use std::num::NonZero;
use std::sync::LazyLock;
use std::sync::mpsc::{self, Receiver, Sender};

/// For a thread that evaluates: twice what a process's first thread usually has, since terms are
/// evaluated by recursion.
pub(crate) const STACK_SIZE: usize = 16 << 20;

/// The number of threads that a setting stands for, where 0 is one for each core.
pub(crate) fn count(setting: usize) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    if setting == 0 { *CORES } else { setting }
}

/// Lets a thread sleep until those that it has spawned are running.
///
/// Linux often queues a new thread behind its parent for milliseconds, though another core is idle.
/// A parent that sleeps lets it start, and is itself woken on the idle core.
pub(crate) struct Launch(Sender<()>, Receiver<()>);

impl Launch {
    pub(crate) fn new() -> Launch {
        let (sender, receiver) = mpsc::channel();
        Launch(sender, receiver)
    }

    /// The work for a thread that is to be waited for.
    pub(crate) fn of<T, F: FnOnce() -> T>(&self, work: F) -> impl FnOnce() -> T + use<T, F> {
        let pending = self.0.clone();
        move || {
            drop(pending);
            work()
        }
    }

    /// Returns once each work has begun or been dropped.
    pub(crate) fn wait(self) {
        let Launch(own, pending) = self;
        drop(own);
        let _ = pending.recv();
    }
}
