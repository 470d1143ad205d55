//! The blocks and states of an e2store file, such as an era.
//!
//! A record is two bytes for its kind, four for its length, two reserved ones, and its data.

use std::io::{self, Read};

use sszdiff_schema::NamedType;

use super::forks::Fork;
use super::networks::Network;
use super::{Found, MAX_INPUT_BYTES, read_all, snappy, too_large};

/// The header of the version record, which is empty and comes first.
pub(super) const START: &[u8] = b"e2\0\0\0\0\0\0";
const BLOCK: [u8; 2] = [1, 0];
const STATE: [u8; 2] = [2, 0];
/// In every fork, a block's slot follows an offset and the signature, and a state's its time and a root.
const SLOT_IN_BLOCK: usize = 100;
const SLOT_IN_STATE: usize = 40;

pub(super) struct Records<'a> {
    source: &'a mut dyn Read,
    network: Option<&'static Network>,
    wanted: &'static [[u8; 2]],
    wanted_name: &'static str,
    has_begun: bool,
    has_yielded: bool,
    has_failed: bool,
}

impl<'a> Records<'a> {
    pub fn new(
        source: &'a mut dyn Read,
        network: Option<&'static Network>,
        named: Option<&NamedType>,
    ) -> Self {
        let (wanted, wanted_name): (&[_], _) = match named.map_or("", |named| &named.name) {
            name if name.ends_with("BeaconBlock") => (&[BLOCK], "block"),
            name if name.ends_with("BeaconState") => (&[STATE], "state"),
            _ => (&[BLOCK, STATE], "block and no state"),
        };
        Self {
            source,
            network,
            wanted,
            wanted_name,
            has_begun: false,
            has_yielded: false,
            has_failed: false,
        }
    }

    fn next_value(&mut self) -> Result<Option<Found>, String> {
        let cut_short = || "the archive ends within a record".to_string();
        loop {
            let header = read_all(self.source.take(START.len() as u64))?;
            if !std::mem::replace(&mut self.has_begun, true) && header != START {
                return Err("it does not start as an e2store archive does".into());
            }
            let (kind, length) = match header[..] {
                [] if self.has_yielded => return Ok(None),
                [] => return Err(format!("the archive holds no {}", self.wanted_name)),
                [first, second, a, b, c, d, 0, 0] => {
                    ([first, second], u64::from(u32::from_le_bytes([a, b, c, d])))
                }
                [_, _, _, _, _, _, _, _] => return Err("a record's reserved bytes are set".into()),
                _ => return Err(cut_short()),
            };
            let mut data = self.source.take(length);
            if !self.wanted.contains(&kind) {
                match io::copy(&mut data, &mut io::sink()).map_err(|error| error.to_string())? {
                    skipped if skipped == length => continue,
                    _ => return Err(cut_short()),
                }
            }
            if length > MAX_INPUT_BYTES as u64 {
                return Err(too_large());
            }
            let frames = read_all(data)?;
            if frames.len() as u64 != length {
                return Err(cut_short());
            }
            self.has_yielded = true;
            let bytes = snappy::unframe(&frames)?;
            let slot = bytes.get(if kind == BLOCK { SLOT_IN_BLOCK } else { SLOT_IN_STATE }..);
            let slot = slot.and_then(<[u8]>::first_chunk).map(|slot| u64::from_le_bytes(*slot));
            return Ok(Some(Found::of(Fork::at_slot(self.network, slot), bytes)));
        }
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Found, String>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        self.next_value().inspect_err(|_| self.has_failed = true).transpose()
    }
}
