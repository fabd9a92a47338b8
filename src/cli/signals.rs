//! Turns the signal for a mapped file that has shrunk into an error.
#![allow(unsafe_code)]

/// From now on, reading past the end of a mapped file ends the process with a message.
#[cfg(unix)]
pub(crate) fn explain_lost_pages() {
    extern "C" fn stop(_signal: libc::c_int) {
        const MESSAGE: &str =
            "treeski: a file was cut short, or became unreadable, during the search\n";
        // SAFETY: Both calls are allowed in a signal handler, and the message is a constant.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(super::report::Status::Error as libc::c_int);
        }
    }
    // SAFETY: The handler never returns, and touches no state of the process.
    unsafe { libc::signal(libc::SIGBUS, stop as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}

/// Windows does not let a mapped file shrink.
#[cfg(not(unix))]
pub(crate) fn explain_lost_pages() {}
