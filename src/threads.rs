//! How many threads to use.

use std::num::NonZero;
use std::sync::LazyLock;

/// The number of threads that a setting stands for, where 0 is one for each core.
pub(crate) fn count(setting: usize) -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    if setting == 0 { *CORES } else { setting }
}
