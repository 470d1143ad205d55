//! Whether a child has taken too long or too much.
//!
//! Time is what the child spent computing or sleeping. Time in which it waited for a core or a
//! disk, or was suspended, is the machine's and is not charged to it.

use std::time::{Duration, Instant};

use super::link::{Allowance, Failure};
use crate::Status;

pub(super) const TICK: Duration = Duration::from_millis(20);
/// A child that has made no progress for this many allowances is given up on, whatever its state.
const MAX_UNCHARGED: u32 = 100;
/// The unit of `/proc`'s times on every Linux platform.
const CLOCK_TICK: Duration = Duration::from_millis(10);

/// The resident memory of a process.
#[cfg(target_os = "macos")]
pub fn resident_bytes(process: u32) -> Option<usize> {
    let mut task = std::mem::MaybeUninit::<libc::proc_taskinfo>::uninit();
    let size = i32::try_from(size_of_val(&task)).ok()?;
    let process = i32::try_from(process).ok()?;
    // SAFETY: the call writes at most `size` bytes to the buffer, which has that many.
    let written = unsafe {
        libc::proc_pidinfo(process, libc::PROC_PIDTASKINFO, 0, task.as_mut_ptr().cast(), size)
    };
    // SAFETY: the call has filled the whole struct, whose fields are all integers.
    let task = (written == size).then(|| unsafe { task.assume_init() })?;
    usize::try_from(task.pti_resident_size).ok()
}

/// The resident memory of a process, where the system has `/proc`.
#[cfg(not(target_os = "macos"))]
pub fn resident_bytes(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<usize>().ok()? << 10)
}

/// The processor time of a process, and whether all of its threads sleep.
fn activity(process: u32) -> Option<(Duration, bool)> {
    let fields = |path: std::path::PathBuf| {
        let stat = std::fs::read_to_string(path.join("stat")).ok()?;
        Some(stat.rsplit_once(')')?.1.split_whitespace().map(String::from).collect::<Vec<_>>())
    };
    let whole = fields(format!("/proc/{process}").into())?;
    let ticks = whole.get(11)?.parse::<u32>().ok()?.wrapping_add(whole.get(12)?.parse().ok()?);
    let mut threads = std::fs::read_dir(format!("/proc/{process}/task"))
        .ok()?
        .flatten()
        .filter_map(|thread| fields(thread.path()));
    Some((CLOCK_TICK * ticks, threads.all(|fields| fields[0] == "S")))
}

pub(super) struct Watch {
    process: u32,
    allowance: Allowance,
    looked: Instant,
    computed: Option<Duration>,
    charged: Duration,
    waited: Duration,
}

impl Watch {
    pub fn new(process: u32, allowance: Allowance) -> Self {
        Self {
            process,
            allowance,
            looked: Instant::now(),
            computed: None,
            charged: Duration::ZERO,
            waited: Duration::ZERO,
        }
    }

    pub fn check(&mut self) -> Result<(), Failure> {
        if self.looked.elapsed() < TICK {
            return Ok(());
        }
        self.looked = Instant::now();
        self.waited += TICK;
        self.charged += match activity(self.process) {
            Some((computed, is_asleep)) => {
                let since =
                    computed.saturating_sub(self.computed.replace(computed).unwrap_or(computed));
                // Several threads can compute for longer than the clock has run.
                if is_asleep { TICK } else { since.min(2 * TICK) }
            }
            None => TICK,
        };
        let Allowance { time, memory } = self.allowance;
        if self.charged > time || self.waited > time.saturating_mul(MAX_UNCHARGED) {
            return Err(Failure::new(Status::Timeout, format!("no answer in {time:?}")));
        }
        match resident_bytes(self.process) {
            Some(resident) if resident > memory => Err(Failure {
                status: Status::Memory,
                text: format!("it grew to {resident} bytes"),
                is_growth: true,
            }),
            _ => Ok(()),
        }
    }
}
