//! Outliving a library that takes its process down.
//!
//! The campaign runs in a second process, with Rust libraries in it for speed. If one of them
//! aborts, overflows its stack, hangs or eats the memory, the campaign resumes from its last
//! checkpoint with those libraries moved into children. The same input then comes again, and the
//! child's session blames it, confirms it, and goes on. Until something fails this costs nothing.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use sszdiff_codecs::{die_with_parent, this_program};

use crate::Error;

const ROLE_VARIABLE: &str = "SSZDIFF_SUPERVISED";
/// Tells a recovering process how its predecessor crashed or hung. It is empty if that did neither.
const CRASH_VARIABLE: &str = "SSZDIFF_CRASHED";
/// How a process ended that a library kept waiting.
pub(crate) const HUNG: &str = "hung";

/// Why a campaign ends its own process. The number is the exit status that tells the supervisor.
#[derive(Clone, Copy)]
pub(crate) enum Stall {
    Growth = 75,
    Hang = 76,
}

/// What this process is to do, after [`supervise`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The campaign has ended in another process, with this exit status.
    Supervisor(u8),
    /// This process runs the campaign.
    Campaign,
    /// This process resumes it, and must isolate its codecs.
    Recovery,
}

/// Runs this program again with the same arguments, unless this already is that second run.
/// `watch_signals` is called in the supervisor alone, and once its flag is set the campaign gets
/// SIGTERM. `has_begun` says whether there is a run to resume.
pub fn supervise(
    watch_signals: impl FnOnce() -> Arc<AtomicBool>,
    has_begun: impl Fn() -> bool,
) -> Result<Role, Error> {
    match std::env::var(ROLE_VARIABLE).as_deref() {
        Ok("campaign") => return Ok(Role::Campaign),
        Ok("recovery") => return Ok(Role::Recovery),
        _ => {}
    }
    let failed =
        |error: std::io::Error| Error::Usage(format!("cannot run the campaign's process: {error}"));
    let stop = watch_signals();
    let mut role = "campaign";
    let mut crash = String::new();
    loop {
        let mut command = Command::new(this_program());
        let mut arguments = std::env::args_os();
        command.arg0(arguments.next().unwrap_or_default()).args(arguments).env(ROLE_VARIABLE, role);
        command.env(CRASH_VARIABLE, &crash);
        let mut child = die_with_parent(&mut command).spawn().map_err(failed)?;
        let mut was_told = false;
        let status = loop {
            if let Some(status) = child.try_wait().map_err(failed)? {
                break status;
            }
            if stop.load(Relaxed) && !was_told {
                was_told = true;
                let _ = kill_process(Pid::from_child(&child), Signal::TERM);
            }
            std::thread::sleep(Duration::from_millis(10));
        };
        match (status.code(), status.signal()) {
            (Some(code @ 0..=2), _) => return Ok(Role::Supervisor(code as u8)),
            (_, Some(libc::SIGINT | libc::SIGTERM)) => {
                return Err(Error::Usage("stopped before the campaign began".into()));
            }
            _ if role == "campaign" && has_begun() => {
                let has_grown = status.code() == Some(Stall::Growth as i32);
                let how = match status.code() == Some(Stall::Hang as i32) {
                    true => HUNG.into(),
                    false if has_grown => "grew too large".into(),
                    false => format!("ended with {status}"),
                };
                eprintln!(
                    "The campaign's process {how}. It resumes with the Rust libraries in processes of their own."
                );
                role = "recovery";
                // Growth alone shows no fault, and a kill comes from outside the process.
                if !has_grown && status.signal() != Some(libc::SIGKILL) {
                    crash = how;
                }
            }
            _ => {
                return Err(Error::Usage(format!(
                    "the campaign's process ended with {status}, through no codec's fault; --resume continues it"
                )));
            }
        }
    }
}

pub(crate) fn crash_before_recovery() -> Option<String> {
    std::env::var(CRASH_VARIABLE).ok().filter(|how| !how.is_empty())
}

/// Ends this process so that its supervisor resumes the campaign. Nothing is lost that is not done again.
pub(crate) fn leave_to_supervisor(stall: Stall) -> ! {
    // SAFETY: the call touches no memory. Unlike `exit`, it waits for no thread and takes no lock.
    unsafe { libc::_exit(stall as i32) }
}
