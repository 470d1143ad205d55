//! What a codec was asked lately, in which a fault that needs earlier inputs is looked for.

use std::collections::VecDeque;
use std::rc::Rc;

use sszdiff_codecs::Operations;

use super::batch::Batch;
use super::question::Question;

/// The journal reaches back until it holds this many bytes, or this many questions.
const KEPT_BYTES: usize = 2 << 20;
const KEPT_QUESTIONS: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Journal {
    /// Oldest first, each with the bytes of its questions.
    entries: VecDeque<(Entry, usize)>,
    bytes: usize,
    /// The number of the first question that is kept, counted over all that were ever noted.
    start: usize,
    end: usize,
}

enum Entry {
    /// A batch that all codecs share, with the positions and operations that this one was asked.
    Shared(Rc<Batch>, Vec<(usize, Operations)>),
    /// A codec that gets few inputs would keep the others' batches for too long.
    Copied(Vec<Question>),
    /// This many questions that were too large to repeat.
    LeftOut(usize),
}

impl Entry {
    fn len(&self) -> usize {
        match self {
            Self::Shared(_, asked) => asked.len(),
            Self::Copied(questions) => questions.len(),
            Self::LeftOut(count) => *count,
        }
    }

    fn question(&self, index: usize) -> Option<Question> {
        match self {
            Self::Shared(batch, asked) => Some(batch.question(asked[index].0, asked[index].1)),
            Self::Copied(questions) => Some(questions[index].clone()),
            Self::LeftOut(_) => None,
        }
    }
}

impl Journal {
    /// The number that the next question will get.
    pub fn end(&self) -> usize {
        self.end
    }

    /// `bytes` is the size of all that was `asked` of `batch`.
    pub fn note(&mut self, batch: &Rc<Batch>, asked: &[(usize, Operations)], bytes: usize) {
        let entry = if bytes > 2 * KEPT_BYTES {
            (Entry::LeftOut(asked.len()), 0)
        } else if batch.data_size() <= 4 * bytes {
            (Entry::Shared(batch.clone(), asked.into()), bytes)
        } else {
            let copies = asked.iter().map(|(at, operations)| batch.question(*at, *operations));
            (Entry::Copied(copies.collect()), bytes)
        };
        self.bytes += entry.1;
        self.end += asked.len();
        self.entries.extend((!asked.is_empty()).then_some(entry));
    }

    /// The questions of the last batch always stay.
    pub fn forget_old(&mut self) {
        while self.entries.len() > 1 {
            let (oldest, bytes) = &self.entries[0];
            let next_start = self.start + oldest.len();
            if self.bytes - bytes < KEPT_BYTES && self.end - next_start < KEPT_QUESTIONS {
                break;
            }
            self.bytes -= bytes;
            self.start = next_start;
            self.entries.pop_front();
        }
    }

    /// The questions before the one with this number, oldest first.
    pub fn before(&self, number: usize) -> Vec<Question> {
        let entries = self.entries.iter().map(|(entry, _)| entry);
        let all = entries.flat_map(|entry| (0..entry.len()).map(|index| entry.question(index)));
        all.take(number.saturating_sub(self.start)).flatten().collect()
    }
}
