mod bench;
mod check;
mod codecs;
mod corpus;
mod diff;
mod init;
mod known;
mod merge;
mod prove;
mod replay;
mod report;
mod run;
mod setup;
mod shortfalls;
mod test;
mod types;
mod vectors;
mod verify;

use sszdiff_reporter::ReportError;

use crate::logging::Waiting;
use crate::options::Common;

pub enum Outcome {
    NothingNew,
    Found,
    /// Another process did the work, said all there is to say, and ended with this status.
    Passed(u8),
}

impl Outcome {
    fn found_if(found: bool) -> Self {
        if found { Self::Found } else { Self::NothingNew }
    }

    /// The end of a command that has done what it could without the damaged issue folders.
    fn unless_damaged(damaged: &[ReportError]) -> anyhow::Result<Self> {
        let errors: Vec<_> = damaged.iter().map(ToString::to_string).collect();
        anyhow::ensure!(errors.is_empty(), "{}", errors.join("\n"));
        Ok(Self::NothingNew)
    }
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find a client's types in its checkout, and write ./sszdiff.toml
    #[command(after_help = "Example:\n  sszdiff init\n  sszdiff init ../client --schema types.py")]
    Init(init::Args),
    /// Build a client, sweep its types, and hold what was compared against its lock
    #[command(
        after_help = "Exit status: 1, a new issue; 2, less was compared than the lock promises.\n\nExample:\n  sszdiff test --bless --types 'fulu.*'\n  sszdiff test"
    )]
    Test(test::Args),
    /// Run a campaign, and write what it finds to a report folder
    #[command(
        after_help = "Example:\n  sszdiff run --types 'ssv.*' --codecs ethereum_ssz,libssz --duration 5m"
    )]
    Run(Box<run::Args>),
    /// Show the spec's answer and each codec's for one input
    #[command(after_help = "Example:\n  sszdiff check 'List[ByteList[1], 1]' --hex 00000000")]
    Check(check::Args),
    /// List the paths at which two values differ; exit 1 if there is one
    #[command(after_help = "Example:\n  sszdiff diff electra.BeaconState ours.ssz theirs.json.gz")]
    Diff(diff::Args),
    /// Run the inputs of an issue or a report folder again; exit 1 unless all are gone
    #[command(after_help = "Example:\n  sszdiff replay sszdiff-report")]
    Replay(replay::Args),
    /// Run a tree in the layout of the official consensus-spec-tests, or of ssz-specs' JSON fixtures
    #[command(
        after_help = "Example:\n  sszdiff vectors consensus-spec-tests/tests --codecs ethereum_ssz"
    )]
    Vectors(vectors::Args),
    /// Write labelled valid, malformed and boundary inputs
    #[command(
        after_help = "Example:\n  sszdiff corpus --out corpus --types 'deneb.*' --format spec-tests"
    )]
    Corpus(corpus::Args),
    /// Make a Merkle proof of parts of a value, or verify one
    #[command(
        after_help = "Example:\n  sszdiff prove deneb.SignedBeaconBlock block.ssz 'message.body.attestations[0].data' --json > proof.json\n  sszdiff prove --verify proof.json"
    )]
    Prove(prove::Args),
    /// Join report folders and their corpora
    #[command(after_help = "Example:\n  sszdiff merge --out merged shard-0 shard-1 shard-2")]
    Merge(merge::Args),
    /// Render a report folder as one document
    #[command(after_help = "Example:\n  sszdiff report sszdiff-report --format html > report.html")]
    Report(report::Args),
    /// Time each codec's unmarshal, marshal and root, and weigh its values
    #[command(
        after_help = "Example:\n  sszdiff bench deneb.SignedBeaconBlock block.ssz --codecs ethereum_ssz,fastssz"
    )]
    Bench(bench::Args),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  sszdiff completions bash > ~/.local/share/bash-completion/completions/sszdiff"
    )]
    Completions { shell: clap_complete::Shell },
    /// List the types, and the codecs that have each
    #[command(after_help = "Example:\n  sszdiff types 'deneb.*Block*' --preset minimal")]
    Types(types::Args),
    /// List the codecs, and whether each is ready
    #[command(
        after_help = "Example:\n  sszdiff codecs --json\n  sszdiff codecs --verify 'cmd:./adapter'"
    )]
    Codecs {
        /// Put a new child through the protocol, and say what it gets wrong; exit 1 if anything
        #[arg(long, value_name = "cmd:PROGRAM")]
        verify: Option<String>,
    },
    /// Install a library into the cache folder, from its registry or a checkout
    #[command(
        after_help = "Example:\n  sszdiff setup chainsafe ethereum_ssz@0.10.0 fastssz@../fastssz"
    )]
    Setup(setup::Args),
    /// Add to a known list, or print one
    #[command(subcommand, after_help = "Example:\n  sszdiff known list")]
    Known(known::Action),
}

impl Command {
    /// What to call its work while a user waits. `None` if it shows its own progress, or is quick.
    fn work(&self) -> Option<&'static str> {
        match self {
            Self::Check(_) => Some("checking"),
            Self::Diff(_) => Some("comparing the values"),
            Self::Replay(_) => Some("replaying"),
            Self::Vectors(_) => Some("running the vectors"),
            Self::Corpus(_) => Some("writing the corpus"),
            Self::Prove(_) => Some("hashing"),
            Self::Merge(_) => Some("merging"),
            Self::Report(_) => Some("reading the report folder"),
            Self::Bench(_) => Some("timing the codecs"),
            Self::Types(_) => Some("asking the codecs for their types"),
            Self::Setup(_) => Some("setting up"),
            Self::Init(_) => Some("looking for the client's types"),
            Self::Test(_)
            | Self::Run(_)
            | Self::Completions { .. }
            | Self::Known(_)
            | Self::Codecs { .. } => None,
        }
    }

    pub fn run(self, common: &Common) -> anyhow::Result<Outcome> {
        let _waiting = self.work().map(Waiting::on);
        match self {
            Self::Init(args) => init::run(&args, common),
            Self::Test(args) => test::run(&args, common),
            Self::Run(args) => run::run(*args, common),
            Self::Check(args) => check::run(&args, common),
            Self::Diff(args) => diff::run(&args, common),
            Self::Replay(args) => replay::run(&args, common),
            Self::Vectors(args) => vectors::run(&args, common),
            Self::Corpus(args) => corpus::run(&args, common),
            Self::Prove(args) => prove::run(&args, common),
            Self::Merge(args) => merge::run(&args, common),
            Self::Report(args) => report::run(&args, common),
            Self::Bench(args) => bench::run(&args, common),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut <crate::Cli as clap::CommandFactory>::command(),
                    "sszdiff",
                    &mut script,
                );
                say!("{}", String::from_utf8_lossy(&script));
                Ok(Outcome::NothingNew)
            }
            Self::Types(args) => types::run(&args, common),
            Self::Setup(args) => setup::run(&args, common),
            Self::Known(action) => known::run(&action, common),
            Self::Codecs { verify: None } => codecs::run(common),
            Self::Codecs { verify: Some(child) } => verify::run(&child, common),
        }
    }
}
