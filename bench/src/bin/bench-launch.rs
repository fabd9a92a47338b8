//! Runs one command within limits, and measures it.
//!
//! A child's peak resident size starts from the size of the process that forked it. The benchmark
//! grows large, so it leaves the forking to this small process.
//!
//! `bench-launch SECONDS OUTPUT PROGRAM ARGUMENT...` sends the program's standard output to the file
//! OUTPUT. It prints `slow`, `large`, or the exit status, the seconds taken and the peak in bytes.

use std::env;
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

/// A quadratic peer can fill the machine's memory before its time is up.
const MAX_RESIDENT_KIB: u64 = 4 << 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(100);

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [seconds, output, program, arguments @ ..] = &arguments[..] else {
        bail!("usage: bench-launch SECONDS OUTPUT PROGRAM ARGUMENT...");
    };
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stdout(File::create(output)?);

    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("starting {program}"))?;
    let pid = Pid::from_raw(child.id().try_into()?);
    let (running, finished) = mpsc::channel();
    let watchdog = thread::spawn(move || watch(pid, start + limit, &finished));
    let status = child.wait()?;
    let seconds = start.elapsed().as_secs_f64();
    drop(running);

    if let Ok(Some(excess)) = watchdog.join() {
        println!("{excess}");
    } else {
        // With one child, this is the figure that `wait4` gives.
        let peak = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * 1024;
        println!("{} {seconds} {peak}", status.code().unwrap_or(-1));
    }
    Ok(())
}

/// Kills the child if it passes a limit before it finishes, and says which.
fn watch(child: Pid, deadline: Instant, finished: &Receiver<()>) -> Option<&'static str> {
    while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let excess = if Instant::now() > deadline {
            "slow"
        } else if resident_kib(child).is_some_and(|size| size > MAX_RESIDENT_KIB) {
            "large"
        } else {
            continue;
        };
        return kill(child, Signal::SIGKILL).ok().map(|()| excess);
    }
    None
}

fn resident_kib(process: Pid) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}
