//! How many threads to use.

use std::num::NonZero;
use std::sync::LazyLock;

/// For a thread that evaluates: twice what a process's first thread usually has, since terms are
/// evaluated by recursion.
pub(crate) const STACK_SIZE: usize = 16 << 20;

/// The number of threads that a setting stands for, where 0 is one for each core.
pub(crate) fn count(setting: usize) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    if setting == 0 { *CORES } else { setting }
}
