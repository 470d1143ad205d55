//! How long a sweep will still take, from what its work has cost so far.

use std::time::{Duration, Instant};

/// The first cases are tiny, and their time goes into starting and into shrinking first hits. Until
/// this share of the work has been timed, any estimate would be that time multiplied by thousands.
const LEAST_TIMED_SHARE: f64 = 0.04;

#[derive(Default)]
pub struct TimeLeft {
    /// Each share of the work that has been done, with when it was first seen.
    shares: Vec<(Instant, f64)>,
}

impl TimeLeft {
    pub fn note(&mut self, now: Instant, share: f64) {
        if self.shares.last().is_none_or(|(_, last)| share > *last) {
            self.shares.push((now, share));
        }
    }

    /// It goes by the later half of the work that was timed, whose cases are most like those to come.
    pub fn estimate(&self) -> Option<Duration> {
        let (&(_, first), &(now, done)) = self.shares.first().zip(self.shares.last())?;
        let &(then, before) =
            self.shares.iter().rfind(|(_, share)| *share <= first.midpoint(done))?;
        (done - first >= LEAST_TIMED_SHARE)
            .then(|| (now - then).mul_f64((1.0 - done) / (done - before)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_start_is_not_taken_for_the_pace() {
        let (mut left, start) = (TimeLeft::default(), Instant::now());
        let mut after = |seconds, share| {
            left.note(start + Duration::from_secs(seconds), share);
            left.estimate().map(|it| it.as_secs_f64().round())
        };
        assert_eq!((after(0, 0.0), after(20, 0.001)), (None, None));
        after(30, 0.1);
        assert_eq!(after(40, 0.2), Some(80.0));
    }
}
