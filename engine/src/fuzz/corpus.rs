//! A target's own first corpus, which takes no second build.

use std::path::Path;

use sszdiff_corpus_generator::samples;
use sszdiff_reference::View;

use super::tagged::Contents;
use super::{FuzzTarget, Mode};
use crate::Error;

/// The `-max_len` of `run_fuzzer.sh`. libFuzzer would cut a longer file short.
const MAX_FILE_BYTES: usize = 16384;
/// A probe's cost grows with its value, and its faults seldom need a large one.
const MAX_PROBED_BYTES: usize = 1024;

impl FuzzTarget {
    /// Writes each type's boundary, malformed and valid cases into `dir`, and returns their number.
    /// The same target writes the same files, and leaves any others alone.
    pub fn write_corpus(&self, dir: &Path) -> Result<usize, Error> {
        let failed = |error| Error::Usage(format!("cannot write in {}: {error}", dir.display()));
        std::fs::create_dir_all(dir).map_err(failed)?;
        let mut count = 0;
        for (index, named) in self.types.iter().enumerate() {
            for sample in samples(&named.ty, 0, MAX_FILE_BYTES) {
                for contents in self.contents_for(index, &sample.bytes, count as u32) {
                    let file =
                        [self.first_line(index, contents).as_bytes(), &sample.bytes].concat();
                    if file.len() <= MAX_FILE_BYTES {
                        std::fs::write(dir.join(format!("case-{count}")), file).map_err(failed)?;
                        count += 1;
                    }
                }
            }
        }
        Ok(count)
    }

    fn contents_for(&self, index: usize, bytes: &[u8], seed: u32) -> Vec<Contents> {
        if self.mode != Mode::Probes {
            return vec![Contents::Ssz];
        }
        if bytes.len() > MAX_PROBED_BYTES || View::new(&self.types[index].ty, bytes).is_err() {
            return Vec::new();
        }
        self.probes[index].iter().map(|operation| Contents::Probed { operation, seed }).collect()
    }
}
