//! Processes that end with this one, together with all that they start.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;

use rustix::process::{Pid, Signal, kill_process_group};

/// Reads a pipe that only this process can write to. However this process ends, the pipe closes, and
/// the script kills its group.
const KEEPER_SCRIPT: &str = "read _; kill -s KILL 0";

/// Has the system kill the command when the thread that starts it ends, however that happens.
pub fn die_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    {
        use rustix::io::Errno;
        use rustix::process::{getpid, getppid};

        let parent = getpid();
        let arm = move || {
            rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
            // The parent may have ended before that.
            if getppid() == Some(parent) { Ok(()) } else { Err(Errno::SRCH.into()) }
        };
        // SAFETY: between fork and exec the closure makes only system calls that are
        // async-signal-safe, and allocates nothing.
        unsafe { command.pre_exec(arm) };
    }
    command
}

/// A command's own process group, which is killed when this is dropped or this process ends.
///
/// [`die_with_parent`] reaches only the command, and not the program that a wrapper script starts
/// or the compilers of a build tool. Outside the terminal's group, Ctrl-C does not look like a crash.
pub(crate) struct ProcessGroup {
    /// Absent on a system without a shell.
    keeper: Option<Child>,
    /// `None` once the group has been killed.
    id: Option<Pid>,
    /// Dropping this ends the thread that started the command, if it has one of its own.
    parent_thread: Option<mpsc::Sender<()>>,
}

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        let keeper = Command::new("/bin/sh")
            .args(["-c", KEEPER_SCRIPT])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .ok();
        let mut group =
            Self { id: keeper.as_ref().map(Pid::from_child), keeper, parent_thread: None };
        // An id of 0 makes the command the leader of a new group.
        let child = die_with_parent(command).process_group(Pid::as_raw(group.id)).spawn()?;
        group.id.get_or_insert(Pid::from_child(&child));
        Ok((child, group))
    }

    /// As [`spawn`](Self::spawn), for a command that may outlive the calling thread.
    pub fn spawn_for_any_thread(mut command: Command) -> io::Result<(Child, Self)> {
        let (spawned, result) = mpsc::channel();
        // The system kills the command when its parent thread ends, so that one waits for the group.
        std::thread::Builder::new().spawn(move || {
            let (holder, released) = mpsc::channel::<()>();
            let started = Self::spawn(&mut command).map(|(child, mut group)| {
                group.parent_thread = Some(holder);
                (child, group)
            });
            let _ = spawned.send(started);
            let _ = released.recv();
        })?;
        result.recv().map_err(io::Error::other)?
    }

    pub fn kill(&mut self) {
        // The id cannot have gone to another process while the keeper has not been reaped, or a
        // member of the group lives.
        if let Some(id) = self.id.take() {
            let _ = kill_process_group(id, Signal::KILL);
        }
        if let Some(mut keeper) = self.keeper.take() {
            let _ = keeper.wait();
        }
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.kill();
    }
}
