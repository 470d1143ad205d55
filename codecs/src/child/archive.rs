//! A codec that is linked into this process.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::link::{Allowance, Failure, Link};
use crate::exchange::frames::{self, Tag};

/// Answers one frame in memory: tag, body and room for the reply. It returns the reply's length,
/// writing nothing if that exceeds the room, or a negative number for a request that it cannot read.
pub type Exchange = fn(&[u8; 4], &[u8], &mut [u8]) -> i64;

static LINKS_MADE: AtomicU64 = AtomicU64::new(0);
/// The number of the link whose ids the archive has.
static LAST_USER: Mutex<Option<u64>> = Mutex::new(None);

/// Every session has ids of its own, and an archive has one table of them. So a link sends its
/// types again whenever another has been used.
pub(super) struct ArchiveLink {
    exchange: Exchange,
    number: u64,
    type_requests: Vec<Vec<u8>>,
}

impl ArchiveLink {
    pub fn new(exchange: Exchange) -> Self {
        Self { exchange, number: LINKS_MADE.fetch_add(1, Relaxed), type_requests: Vec::new() }
    }

    fn send(&self, tag: Tag, body: &[u8], reply: &mut Vec<u8>) -> Result<(), Failure> {
        let start = reply.len();
        let mut room = 1024 + 4 * body.len();
        loop {
            reply.resize(start + room, 0);
            let length = usize::try_from((self.exchange)(&tag, body, &mut reply[start..]))
                .map_err(|_| Failure::rubbish("it refused a request"))?;
            if length <= room {
                reply.truncate(start + length);
                return Ok(());
            }
            room = length;
        }
    }
}

impl Link for ArchiveLink {
    fn exchange(
        &mut self,
        tag: Tag,
        body: &[u8],
        _: Allowance,
        reply: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        let mut last_user = LAST_USER.lock().unwrap_or_else(PoisonError::into_inner);
        if last_user.replace(self.number) != Some(self.number) {
            for request in &self.type_requests {
                self.send(frames::TYPE, request, &mut Vec::new())?;
            }
        }
        if tag == frames::TYPE {
            self.type_requests.push(body.into());
        }
        self.send(tag, body, reply)
    }
}

#[cfg(test)]
mod tests {
    use super::super::link::STARTING;
    use super::*;

    /// Has one type at a time, and answers a case with it.
    fn one_table(tag: &Tag, body: &[u8], reply: &mut [u8]) -> i64 {
        static BOUND: Mutex<u8> = Mutex::new(0);
        let mut bound = BOUND.lock().unwrap();
        if *tag == frames::TYPE {
            *bound = body[0];
        }
        reply[0] = *bound;
        1
    }

    #[test]
    fn each_link_keeps_its_own_types() {
        let mut links = [ArchiveLink::new(one_table), ArchiveLink::new(one_table)];
        let mut replies = Vec::new();
        for (link, tag, body) in [(0, frames::TYPE, 7), (1, frames::TYPE, 9), (0, frames::CASES, 0)]
        {
            assert!(links[link].exchange(tag, &[body], STARTING, &mut replies).is_ok());
        }
        assert_eq!(replies, [7, 9, 7]);
    }
}
