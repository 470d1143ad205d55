//! Processes that end with this one, together with all that they start.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

/// Reads a pipe that only this process can write to. However this process ends, the pipe closes, and
/// the script kills its group.
const KEEPER_SCRIPT: &str = "read _; kill -s KILL 0";

/// Has the system kill the command when the thread that starts it ends, however that happens.
pub fn die_with_parent(command: &mut Command) -> &mut Command {
    #[cfg(target_os = "linux")]
    {
        let parent = std::process::id() as libc::pid_t;
        // SAFETY: between fork and exec the closure makes only system calls that are
        // async-signal-safe, and allocates nothing.
        unsafe {
            command.pre_exec(move || match libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) {
                0 if libc::getppid() == parent => Ok(()),
                _ => Err(io::Error::from_raw_os_error(libc::ESRCH)),
            });
        }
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
    id: libc::pid_t,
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
        // An id of 0 makes the command the leader of a new group.
        let mut group = Self { id: keeper.as_ref().map_or(0, |it| it.id() as libc::pid_t), keeper };
        let child = die_with_parent(command).process_group(group.id).spawn()?;
        if group.keeper.is_none() {
            group.id = child.id() as libc::pid_t;
        }
        Ok((child, group))
    }

    pub fn kill(&mut self) {
        let id = std::mem::take(&mut self.id);
        if id != 0 {
            // SAFETY: the call touches no memory. The id cannot have gone to another process while
            // the keeper has not been reaped, or a member of the group lives.
            unsafe { libc::killpg(id, libc::SIGKILL) };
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
