mod check;
mod codecs;
mod corpus;
mod known;
mod replay;
mod run;
mod setup;
mod types;
mod vectors;

use crate::options::Common;

pub enum Outcome {
    NothingNew,
    Found,
}

impl Outcome {
    fn found_if(found: bool) -> Self {
        if found { Self::Found } else { Self::NothingNew }
    }
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run a campaign, and write what it finds to a report folder
    #[command(
        after_help = "Example:\n  sszdiff run --types 'ssv.*' --codecs ethereum_ssz,libssz --duration 5m"
    )]
    Run(Box<run::Args>),
    /// Show the spec's answer and each codec's for one input
    #[command(after_help = "Example:\n  sszdiff check 'List[ByteList[1], 1]' --hex 00000000")]
    Check(check::Args),
    /// Run the inputs of an issue or a report folder again; exit 1 while any still shows
    #[command(after_help = "Example:\n  sszdiff replay sszdiff-report")]
    Replay(replay::Args),
    /// Run a tree in the layout of the official consensus-spec-tests
    #[command(
        after_help = "Example:\n  sszdiff vectors consensus-spec-tests/tests --codecs ethereum_ssz"
    )]
    Vectors(vectors::Args),
    /// Write labelled valid, malformed and boundary inputs
    #[command(after_help = "Example:\n  sszdiff corpus --out corpus --types 'deneb.*' --format spec-tests")]
    Corpus(corpus::Args),
    /// List the types, and the codecs that have each
    #[command(after_help = "Example:\n  sszdiff types 'deneb.*Block*' --preset minimal")]
    Types(types::Args),
    /// List the codecs, and whether each is ready
    #[command(after_help = "Example:\n  sszdiff codecs --json")]
    Codecs,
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
    pub fn run(self, common: &Common) -> anyhow::Result<Outcome> {
        match self {
            Self::Run(args) => run::run(&args, common),
            Self::Check(args) => check::run(&args, common),
            Self::Replay(args) => replay::run(&args, common),
            Self::Vectors(args) => vectors::run(&args, common),
            Self::Corpus(args) => corpus::run(&args, common),
            Self::Types(args) => types::run(&args, common),
            Self::Setup(args) => setup::run(&args, common),
            Self::Known(action) => known::run(&action, common),
            Self::Codecs => codecs::run(common),
        }
    }
}
