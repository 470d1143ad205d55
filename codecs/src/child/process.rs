//! A child process whose pipes never block us, and which does not outlive us.

use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, poll};

use super::Launch;
use super::link::{Allowance, Failure, Link};
use super::watch::{TICK, Watch, resident_bytes};
use crate::Status;
use crate::exchange::frames::{self, HEADER_SIZE, Tag};
use crate::process_group::ProcessGroup;

const KEPT_ERROR_BYTES: usize = 2000;
const READ_SIZE: usize = 256 << 10;

pub(super) struct Process {
    child: Child,
    group: ProcessGroup,
    input: ChildStdin,
    output: ChildStdout,
    errors: Option<ChildStderr>,
    /// The start and the end of what it wrote to standard error during this exchange.
    said: Vec<u8>,
    /// The end of all that it has written there.
    last_errors: Vec<u8>,
    buffer: Vec<u8>,
    resident_at_start: usize,
}

fn unblock(pipe: impl AsFd) -> io::Result<()> {
    // A batch then crosses in one write. If the system refuses, it takes several.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&pipe, READ_SIZE);
    Ok(rustix::io::ioctl_fionbio(&pipe, true)?)
}

/// The bytes moved by a call on a pipe that does not block, or `None` if the other end is closed.
fn moved(result: io::Result<usize>) -> Option<usize> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
            Some(0)
        }
        Ok(0) | Err(_) => None,
        Ok(count) => Some(count),
    }
}

fn move_replies(command: &mut Command) {
    let rewire = || {
        // SAFETY: the call takes no memory, and the child has no use for what it had as descriptor 3.
        let failed = [(1, 3), (2, 1)].iter().any(|&(from, to)| unsafe { libc::dup2(from, to) } < 0);
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    // SAFETY: between fork and exec the closure calls only `dup2`, which is async-signal-safe.
    unsafe { command.env("SSZDIFF_REPLY_DESCRIPTOR", "3").pre_exec(rewire) };
}

impl Process {
    pub fn spawn(launch: &Launch) -> Result<Self, Failure> {
        let failed = |text: String| Failure::new(Status::Crash, text);
        let (program, arguments) =
            launch.words.split_first().ok_or_else(|| failed("the command is empty".into()))?;
        let mut command = Command::new(program);
        command
            .args(arguments)
            .envs(launch.environment.iter().cloned())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        if launch.has_reply_descriptor {
            move_replies(&mut command);
        }
        let shown = format!("{command:?}");
        let (mut child, group) = ProcessGroup::spawn_for_any_thread(command)
            .map_err(|error| failed(format!("cannot run {}: {error}", program.display())))?;
        log::info!("child {} starts: {shown}", child.id());
        let (Some(input), Some(output), Some(errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        for pipe in [input.as_fd(), output.as_fd(), errors.as_fd()] {
            unblock(pipe).map_err(|error| failed(format!("cannot set up a pipe: {error}")))?;
        }
        Ok(Self {
            child,
            group,
            input,
            output,
            errors: Some(errors),
            said: Vec::new(),
            last_errors: Vec::new(),
            buffer: vec![0; READ_SIZE],
            resident_at_start: 0,
        })
    }

    /// Waits for a tick at most, and says whether standard error has something to read.
    fn wait(&self, is_writing: bool) -> bool {
        let mut pipes = vec![PollFd::new(&self.output, PollFlags::IN)];
        if is_writing {
            pipes.push(PollFd::new(&self.input, PollFlags::OUT));
        }
        pipes.extend(self.errors.as_ref().map(|errors| PollFd::new(errors, PollFlags::IN)));
        // A signal ends the wait early, and the caller then waits again.
        let _ = poll(&mut pipes, TICK.try_into().ok().as_ref());
        self.errors.is_some() && pipes.last().is_some_and(|errors| !errors.revents().is_empty())
    }

    fn listen(&mut self) {
        match self.errors.as_mut().and_then(|errors| moved(errors.read(&mut self.buffer))) {
            Some(count) => {
                for line in String::from_utf8_lossy(&self.buffer[..count]).lines() {
                    log::info!("child {} says: {line}", self.child.id());
                }
                self.said.extend_from_slice(&self.buffer[..count]);
                self.last_errors.extend_from_slice(&self.buffer[..count]);
                self.last_errors.drain(..self.last_errors.len().saturating_sub(KEPT_ERROR_BYTES));
            }
            None => self.errors = None,
        }
        if self.said.len() > KEPT_ERROR_BYTES {
            self.said.drain(KEPT_ERROR_BYTES / 2..self.said.len() - KEPT_ERROR_BYTES / 2);
        }
    }

    /// The failure of a child that closed a pipe.
    fn death(&mut self) -> Failure {
        let status = (0..500).find_map(|_| {
            self.child.try_wait().ok().flatten().or_else(|| {
                std::thread::sleep(Duration::from_millis(2));
                None
            })
        });
        self.listen();
        let said = String::from_utf8_lossy(&self.said);
        let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| said.contains(phrase));
        let is_memory = mentions(&["memory allocation of", "out of memory", "MemoryError"]);
        let how = match status.map(|status| (status.signal(), status.code())) {
            _ if mentions(&["overflowed its stack", "stack overflow"]) => "stack overflow".into(),
            Some((Some(libc::SIGSEGV), _)) => "segmentation fault".into(),
            Some((Some(libc::SIGABRT), _)) => "abort".into(),
            Some((Some(signal), _)) => format!("signal {signal}"),
            Some((_, code)) => format!("exit status {}", code.unwrap_or_default()),
            None => "closes its pipes".into(),
        };
        log::info!("child {} has ended: {how}", self.child.id());
        let status = if is_memory { Status::Memory } else { Status::Crash };
        Failure::new(status, format!("{how}\n{said}"))
    }
}

impl Link for Process {
    fn exchange(
        &mut self,
        tag: Tag,
        body: &[u8],
        allowance: Allowance,
        reply: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        let header = frames::header(tag, body.len());
        let mut slices = [IoSlice::new(&header), IoSlice::new(body)];
        let mut unsent = &mut slices[..if tag == frames::HELLO { 0 } else { 2 }];
        let mut watch = Watch::new(
            self.child.id(),
            Allowance {
                memory: allowance.memory.saturating_add(self.resident_at_start),
                ..allowance
            },
        );
        let start = reply.len();
        let mut received_header = Vec::with_capacity(HEADER_SIZE);
        self.said.clear();
        loop {
            if !unsent.is_empty() {
                let count = moved(self.input.write_vectored(unsent)).ok_or_else(|| self.death())?;
                IoSlice::advance_slices(&mut unsent, count);
            }
            if self.wait(!unsent.is_empty()) {
                self.listen();
            }
            let count = moved(self.output.read(&mut self.buffer)).ok_or_else(|| self.death())?;
            let (for_header, for_body) =
                self.buffer[..count].split_at(count.min(HEADER_SIZE - received_header.len()));
            received_header.extend_from_slice(for_header);
            reply.extend_from_slice(for_body);
            if received_header.iter().zip(&tag).any(|(got, due)| got != due) {
                let wrote = String::from_utf8_lossy(&self.buffer[..count.min(200)]);
                return Err(Failure::rubbish(format!(
                    "it wrote {wrote:?} where a {} frame was due",
                    tag.escape_ascii()
                )));
            }
            if let Some((_, length)) = received_header[..].try_into().ok().map(frames::parse_header)
            {
                let received = reply.len() - start;
                if received > length
                    || received > allowance.memory
                    || received == length && !unsent.is_empty()
                {
                    return Err(Failure::rubbish("it wrote more than was asked for"));
                }
                if received == length {
                    break;
                }
            }
            watch.check()?;
        }
        if tag == frames::HELLO {
            self.resident_at_start = resident_bytes(self.child.id()).unwrap_or(0);
        }
        Ok(())
    }

    fn exits_within(&mut self, time: Duration) -> bool {
        let Ok((_, closed)) = io::pipe() else { return true };
        self.input = OwnedFd::from(closed).into();
        let started = Instant::now();
        while started.elapsed() < time && matches!(self.child.try_wait(), Ok(None)) {
            std::thread::sleep(TICK);
        }
        !matches!(self.child.try_wait(), Ok(None))
    }

    fn growth(&self) -> Option<usize> {
        Some(resident_bytes(self.child.id())?.saturating_sub(self.resident_at_start))
    }

    fn last_errors(&self) -> &[u8] {
        &self.last_errors
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.group.kill();
        // It may have left the group.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
