//! The fork of each value, in a file that may cross a fork.

use std::cell::OnceCell;

use sszdiff_reference::View;
use sszdiff_schema::{Catalogue, NamedType};

use super::networks::{self, Network};

/// What a file says of one value's fork.
#[derive(Clone, Copy, Default)]
pub(super) enum Fork {
    /// Nothing, as in a file of one plain value.
    #[default]
    Unstated,
    Stated(&'static str),
    /// This fork, or one that the network has had since.
    AtLeast(&'static str),
    /// The file has a digest or a slot of a network that is not public.
    Unknown,
}

impl Fork {
    pub fn named(version: Option<&str>) -> Self {
        let is_it = |fork: &&str| version.is_some_and(|version| fork.eq_ignore_ascii_case(version));
        Catalogue::forks().find(is_it).map_or(Self::Unstated, Self::Stated)
    }

    pub fn with_digest(digest: [u8; 4]) -> Self {
        networks::fork_with_digest(digest).map_or(Self::Unknown, Self::Stated)
    }

    pub fn at_slot(network: Option<&Network>, slot: Option<u64>) -> Self {
        match network.zip(slot).and_then(|(network, slot)| network.fork_at(slot)) {
            Some(fork) if network.and_then(Network::last_fork) == Some(fork) => Self::AtLeast(fork),
            Some(fork) => Self::Stated(fork),
            None => Self::Unknown,
        }
    }
}

/// The type that was asked for, as each fork has it.
#[derive(Default)]
pub(super) struct Forks<'a> {
    asked: Option<(&'a NamedType, &'a Catalogue)>,
    /// The earliest first.
    types: OnceCell<Vec<(&'static str, NamedType)>>,
}

impl<'a> Forks<'a> {
    pub fn of(named: &'a NamedType, catalogue: &'a Catalogue) -> Self {
        Self { asked: Some((named, catalogue)), types: OnceCell::new() }
    }

    fn types(&self) -> &[(&'static str, NamedType)] {
        let of_each_fork = || {
            let (named, catalogue) = self.asked?;
            let (own, bare) = named.name.split_once('.')?;
            Catalogue::forks().find(|fork| *fork == own)?;
            let of_fork = |fork| Some((fork, catalogue.resolve(&format!("{fork}.{bare}")).ok()?));
            Some(Catalogue::forks().filter_map(of_fork).collect())
        };
        self.types.get_or_init(|| of_each_fork().unwrap_or_default())
    }

    pub fn stated(&self, fork: Fork) -> Option<&NamedType> {
        let (Fork::Stated(fork) | Fork::AtLeast(fork)) = fork else { return None };
        self.types().iter().find(|(own, _)| *own == fork).map(|(_, named)| named)
    }

    /// The value's type, and whether that is a guess. Where the file does not settle the fork, the
    /// nearest one in which the bytes are valid is taken.
    pub fn choose(&self, fork: Fork, bytes: &[u8]) -> Option<(&NamedType, bool)> {
        let likeliest = match fork {
            Fork::Unstated => return None,
            Fork::Stated(_) => return self.stated(fork).map(|named| (named, false)),
            Fork::AtLeast(_) => self.stated(fork)?,
            Fork::Unknown => self.asked?.0,
        };
        let is_valid = |named: &NamedType| View::new(&named.ty, bytes).is_ok();
        if is_valid(likeliest) {
            return Some((likeliest, false));
        }
        let position = self.types().iter().position(|(_, named)| named.name == likeliest.name)?;
        let earliest = if matches!(fork, Fork::AtLeast(_)) { position } else { 0 };
        let others = self.types().iter().enumerate().skip(earliest);
        let nearest = others
            .filter(|(_, (_, named))| is_valid(named))
            .min_by_key(|(index, _)| index.abs_diff(position));
        Some(nearest.map_or((likeliest, false), |(_, (_, named))| (named, true)))
    }
}
