//! The record of a run: what it was asked, how far it came, and what it counted.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{Coverage, FORMAT, Kind, Seen, Signature};

const MAX_PROGRESS_POINTS: usize = 256;

/// One run's stored state, from which it resumes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunRecord {
    /// The version of the stored format.
    pub format: u32,
    /// A digest of the settings, and the run's ordinal in its folder.
    pub id: String,
    /// All that decides the inputs and the answers. A run resumes only under the same.
    pub settings: BTreeMap<String, String>,
    /// The flags that gave those settings, for a resumed run to take where it is given none.
    pub arguments: serde_json::Value,
    /// The places in this shard's sequence of inputs that `totals` counts.
    pub done: Ranges,
    /// What has been counted so far.
    pub totals: Totals,
    /// How long it has run, over all resumptions.
    pub seconds: f64,
    /// How often the campaign's own process failed and was resumed by its supervisor.
    pub recoveries: u64,
    /// Seconds and the inputs done by then, thinned as they grow.
    pub progress: Vec<(f64, u64)>,
    /// Entries of the known list that were exercised and did not match.
    pub outdated_known: Vec<Signature>,
    /// Whether the run has yet to reach its end: it was stopped or killed, or is still going.
    #[serde(default)]
    pub interrupted: bool,
    /// How the campaign's own process crashed, until a finding has explained that.
    #[serde(default)]
    pub unexplained_crash: Option<String>,
    /// Each way in which it compared less than it was asked to, in words.
    #[serde(default)]
    pub shortfalls: Vec<String>,
    /// When it began, in milliseconds since 1970.
    #[serde(default)]
    pub(crate) started: u64,
}

impl RunRecord {
    /// A run that has done nothing. `ordinal` tells it from others with the same settings.
    pub fn new(settings: BTreeMap<String, String>, ordinal: usize) -> Self {
        Self {
            format: FORMAT,
            id: format!("{}{ordinal}", Self::id_prefix(&settings)),
            settings,
            arguments: serde_json::Value::Null,
            recoveries: 0,
            done: Ranges::default(),
            totals: Totals::default(),
            seconds: 0.0,
            progress: Vec::new(),
            outdated_known: Vec::new(),
            interrupted: true,
            unexplained_crash: None,
            shortfalls: Vec::new(),
            started: std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64,
        }
    }

    /// Whether its inputs are the sweep's cases and nothing else.
    pub fn is_sweep(&self) -> bool {
        self.settings.get("inputs").is_some_and(|inputs| inputs.starts_with("the sweep,"))
    }

    /// Whether `other` is a later try at the same command.
    pub(crate) fn is_replaced_by(&self, other: &Self) -> bool {
        self.arguments == other.arguments && self.started < other.started
    }

    /// What the ids of all runs with these settings start with.
    pub(crate) fn id_prefix(settings: &BTreeMap<String, String>) -> String {
        let digest = Sha256::digest(serde_json::to_vec(settings).expect("strings serialise"));
        format!("{}-", hex::encode(&digest[..6]))
    }

    /// Sets the time that it has run, and adds a point to `progress` if one is due.
    pub fn note_progress(&mut self, seconds: f64) {
        self.seconds = seconds;
        let last = self.progress.last().map_or(0.0, |(at, _)| *at);
        if seconds - last >= seconds / MAX_PROGRESS_POINTS as f64 {
            self.progress.push((seconds, self.totals.iterations));
        }
        if self.progress.len() > MAX_PROGRESS_POINTS {
            self.progress = self.progress.iter().step_by(2).copied().collect();
        }
    }
}

/// A set of numbers, as sorted ranges that do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ranges(Vec<(u64, u64)>);

impl Ranges {
    /// Adds a range, and joins it with those that it touches.
    pub fn insert(&mut self, Range { mut start, mut end }: Range<u64>) {
        self.0.retain(|&(from, to)| {
            let touches = from <= end && start <= to;
            if touches {
                start = start.min(from);
                end = end.max(to);
            }
            !touches
        });
        if start < end {
            self.0.insert(self.0.partition_point(|(from, _)| *from < start), (start, end));
        }
    }

    /// The first numbers that are missing, at most `length` of them and all below `limit`.
    pub fn first_gap(&self, length: u64, limit: u64) -> Range<u64> {
        let (start, rest) = match &self.0[..] {
            [(0, end), rest @ ..] => (*end, rest),
            rest => (0, rest),
        };
        start
            ..rest
                .first()
                .map_or(limit, |(next, _)| limit.min(*next))
                .min(start.saturating_add(length))
    }

    /// One more than the largest number.
    pub fn end(&self) -> u64 {
        self.0.last().map_or(0, |(_, end)| *end)
    }
}

/// What a run, or several, have counted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// All inputs.
    pub iterations: u64,
    /// Those made as valid values.
    pub valid_fills: u64,
    /// Those made by mutating one.
    pub mutated_fills: u64,
    /// Those made of random bytes.
    pub random_inputs: u64,
    /// Inputs that the spec accepts.
    pub successes: u64,
    /// By the codec's name.
    pub codecs: BTreeMap<String, CodecTotals>,
    /// By issue id, whether or not the issue got a folder.
    pub findings: BTreeMap<String, Tallied>,
    /// By issue id, where its hits showed.
    pub seen: BTreeMap<String, Seen>,
}

/// What a run has counted of one codec.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CodecTotals {
    /// Its library's version.
    pub version: String,
    /// The codec is given one in this many of the random inputs whose type it has.
    pub one_in: u64,
    /// Inputs on which it was compared.
    pub inputs: u64,
    /// Random inputs whose type only other codecs have. Zero unless `one_in` is 1.
    pub unsupported_inputs: u64,
    /// Random inputs of its share that it was not given, since they were like one that had just led
    /// into a known hang or allocation.
    pub spared_inputs: u64,
    /// The sites and the types that it was compared on.
    pub coverage: Coverage,
    /// Answers compared with the spec's, by operation. One that only follows from another
    /// operation's failure on the same input, such as the root of a refused value, is not counted.
    pub operations: BTreeMap<String, u64>,
    /// What became of its wrong answers.
    pub wrong_answers: Verdicts,
    /// Further values that it was given, each an input without the parts that it got wrong.
    pub avoiding_values: u64,
    /// Answers that were not compared, because the spec is silent on the question.
    pub unspecified: u64,
    /// The time in its own calls, over all workers.
    pub seconds: f64,
    /// How often its child was started again.
    pub restarts: u64,
    /// By rule and then constructor. Every pair that its supported types can break has an entry.
    pub rules: BTreeMap<String, BTreeMap<String, Exercised>>,
}

/// Wrong answers by their verdicts. Each has exactly one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Verdicts {
    /// Those that are a hit of an issue.
    pub findings: u64,
    /// Those that follow from a hit in another operation.
    pub explained: u64,
    /// Those that could not be repeated.
    pub unreproduced: u64,
    /// `explained`, by the id of the issue that explains them.
    pub explained_by: BTreeMap<String, u64>,
}

impl std::ops::AddAssign<&Self> for Verdicts {
    fn add_assign(&mut self, other: &Self) {
        self.findings += other.findings;
        self.explained += other.explained;
        self.unreproduced += other.unreproduced;
        for (id, count) in &other.explained_by {
            *self.explained_by.entry(id.clone()).or_default() += count;
        }
    }
}

impl std::fmt::Display for Verdicts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { findings, explained, unreproduced, .. } = self;
        write!(
            f,
            "{findings} findings, {explained} explained by those, {unreproduced} unreproduced"
        )
    }
}

/// What a codec made of the inputs that break one rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exercised {
    /// Those that it refused, as the spec does.
    pub agreed: u64,
    /// Those that it answered wrongly.
    pub diverged: u64,
}

/// One run's hits of one issue.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tallied {
    /// Names the issue.
    #[serde(flatten)]
    pub signature: Signature,
    /// The library's version.
    pub codec_version: String,
    /// Whether the run's known list has it.
    pub known: bool,
    /// The inputs that showed it.
    pub hits: u64,
    /// The lowest index of an input that showed it.
    pub first_input: u64,
}

impl std::ops::AddAssign for Exercised {
    fn add_assign(&mut self, other: Self) {
        self.agreed += other.agreed;
        self.diverged += other.diverged;
    }
}

impl CodecTotals {
    /// Its answers that were compared with the spec's.
    pub fn comparisons(&self) -> u64 {
        self.operations.values().sum()
    }

    /// The valid inputs on which it was compared.
    pub fn valid_inputs(&self) -> u64 {
        let malformed = self.rules.values().flat_map(BTreeMap::values);
        self.inputs.saturating_sub(malformed.map(|cell| cell.agreed + cell.diverged).sum())
    }

    /// The rules, each with a constructor, that the codec's types can break and no input did.
    pub fn never_reached(&self) -> Vec<String> {
        let cells =
            self.rules.iter().flat_map(|(rule, cells)| cells.iter().map(move |cell| (rule, cell)));
        let unreached = cells.filter(|(_, (_, counts))| **counts == Exercised::default());
        unreached.map(|(rule, (constructor, _))| format!("{rule} on {constructor}")).collect()
    }

    fn add(&mut self, other: &Self) {
        self.version = other.version.clone();
        self.one_in = other.one_in;
        self.inputs += other.inputs;
        self.unsupported_inputs += other.unsupported_inputs;
        self.spared_inputs += other.spared_inputs;
        self.coverage.add(&other.coverage);
        self.wrong_answers += &other.wrong_answers;
        self.avoiding_values += other.avoiding_values;
        self.unspecified += other.unspecified;
        self.seconds += other.seconds;
        self.restarts += other.restarts;
        for (operation, count) in &other.operations {
            *self.operations.entry(operation.clone()).or_default() += count;
        }
        for (rule, cells) in &other.rules {
            let own = self.rules.entry(rule.clone()).or_default();
            for (constructor, counts) in cells.iter() {
                *own.entry(constructor.clone()).or_default() += *counts
            }
        }
    }
}

impl Totals {
    /// Adds the counts of another run, shard or worker.
    pub fn add(&mut self, other: &Self) {
        self.iterations += other.iterations;
        self.valid_fills += other.valid_fills;
        self.mutated_fills += other.mutated_fills;
        self.random_inputs += other.random_inputs;
        self.successes += other.successes;
        for (name, totals) in &other.codecs {
            self.codecs.entry(name.clone()).or_default().add(totals);
        }
        for (id, tallied) in &other.findings {
            let own = self
                .findings
                .entry(id.clone())
                .or_insert_with(|| Tallied { hits: 0, ..tallied.clone() });
            own.hits += tallied.hits;
            own.known = tallied.known;
            own.first_input = own.first_input.min(tallied.first_input);
        }
        for (id, seen) in &other.seen {
            self.seen.entry(id.clone()).or_default().join(seen);
        }
    }

    /// Every counter, under its name in `run --json`. Known findings count too.
    pub fn counters(&self) -> Vec<(&'static str, u64)> {
        let hits = |kind: Kind| {
            self.findings.values().filter(|it| it.signature.kind == kind).map(|it| it.hits).sum()
        };
        let inputs = [
            ("iterations", self.iterations),
            ("valid_fills", self.valid_fills),
            ("mutated_fills", self.mutated_fills),
            ("random_inputs", self.random_inputs),
            ("successes", self.successes),
        ];
        inputs
            .into_iter()
            .chain(Kind::COUNTERS.iter().map(|(kind, name)| (*name, hits(*kind))))
            .collect()
    }

    /// All codecs' answers that were compared with the spec's.
    pub fn comparisons(&self) -> u64 {
        self.codecs.values().map(CodecTotals::comparisons).sum()
    }

    /// The verdicts on all codecs' wrong answers.
    pub fn wrong_answers(&self) -> Verdicts {
        let mut all = Verdicts::default();
        for codec in self.codecs.values() {
            all += &codec.wrong_answers;
        }
        all
    }

    /// How many distinct faults are known, or are not.
    pub fn issue_count(&self, known: bool) -> usize {
        self.findings.values().filter(|tallied| tallied.known == known).count()
    }
}

impl Coverage {
    /// Two campaigns on the same types try the same sites, so their counts cannot be added. For each
    /// choice of types among `runs`, this takes those of the campaign that came furthest with `codec`,
    /// summed over its shards.
    pub(crate) fn count_sites_once(&mut self, codec: &str, runs: &[RunRecord]) {
        let mut campaigns: BTreeMap<_, BTreeMap<String, &Self>> = BTreeMap::new();
        for run in runs {
            let Some(own) = run.totals.codecs.get(codec).map(|it| &it.coverage) else { continue };
            let mut settings = run.settings.clone();
            let shard = settings.remove("shard").unwrap_or_default();
            let (index, count) = shard.split_once('/').unwrap_or_default();
            let shards = campaigns.entry((settings, count.to_string())).or_default();
            let best = shards.entry(index.into()).or_insert(own);
            if own.reached > best.reached {
                *best = own;
            }
        }
        let mut furthest_by_types: BTreeMap<Option<String>, Self> = BTreeMap::new();
        for ((mut settings, _), shards) in campaigns {
            let mut sum = Self::default();
            for shard in shards.into_values() {
                sum.add(shard);
            }
            let furthest = furthest_by_types.entry(settings.remove("types")).or_default();
            if sum.reached >= furthest.reached {
                *furthest = sum;
            }
        }
        let total = |count: fn(&Self) -> u64| furthest_by_types.values().map(count).sum();
        self.sites = total(|it| it.sites);
        self.reached = total(|it| it.reached);
        self.blocked = total(|it| it.blocked);
        self.left_out = total(|it| it.left_out);
    }
}
