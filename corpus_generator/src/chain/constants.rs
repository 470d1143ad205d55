//! Values that real chains are full of, and that random bytes never are.

use std::collections::HashMap;
use std::sync::LazyLock;

use sszdiff_reference::HashFunction;
use sszdiff_schema::{Kind, Type};

use crate::compose::is_byte;

const GWEI: u64 = 1_000_000_000;

const COMMON_INTEGERS: [u64; 12] = [
    32 * GWEI,     // MIN_ACTIVATION_BALANCE
    u64::MAX,      // FAR_FUTURE_EPOCH
    2048 * GWEI,   // MAX_EFFECTIVE_BALANCE_ELECTRA
    GWEI,          // EFFECTIVE_BALANCE_INCREMENT
    16 * GWEI,     // EJECTION_BALANCE
    1_606_824_023, // Mainnet's genesis time
    30_000_000,    // Gas limits
    60_000_000,
    1 << 17, // GAS_PER_BLOB
    1 << 40, // BUILDER_INDEX_FLAG
    32,      // SLOTS_PER_EPOCH
    1,
];

/// The epochs at which mainnet forked, from Altair to Fulu and its two changes of the blob limit.
const MAINNET_FORKS: [u64; 8] =
    [74_240, 144_896, 194_048, 269_568, 364_032, 411_392, 412_672, 419_072];
/// The same for Sepolia, and then for Hoodi, which began at Deneb.
const TESTNET_FORKS: [u64; 12] =
    [50, 100, 56_832, 132_608, 222_464, 272_640, 274_176, 275_712, 2048, 50_688, 52_480, 54_016];
const GNOSIS_FORKS: [u64; 6] = [512, 385_536, 648_704, 889_856, 1_337_856, 1_714_688];

/// The common ones, and then each fork's epoch and its first slot.
static INTEGERS: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let networks = [(&MAINNET_FORKS[..], 32), (&TESTNET_FORKS, 32), (&GNOSIS_FORKS, 16)];
    let of_forks = networks.into_iter().flat_map(|(epochs, slots_per_epoch)| {
        epochs.iter().flat_map(move |epoch| [*epoch, epoch * slots_per_epoch])
    });
    COMMON_INTEGERS.into_iter().chain(of_forks).collect()
});

/// Only integers, fork versions and domains have more constants than this.
pub(crate) const COMMON_VARIANTS: usize = COMMON_INTEGERS.len();
/// The constants below this are those of mainnet.
pub(crate) const MAINNET_VARIANTS: usize = COMMON_VARIANTS + 2 * MAINNET_FORKS.len();
/// No kind of value has more constants than this.
pub(crate) const VARIANTS: usize =
    MAINNET_VARIANTS + 2 * (TESTNET_FORKS.len() + GNOSIS_FORKS.len());

/// Mainnet's fork versions are the same bytes as its first domains.
fn domains_and_fork_versions() -> impl Iterator<Item = [u8; 4]> {
    let domains = (1..=16).map(|number| [number, 0, 0, 0]).chain([[0, 0, 0, 1], [11, 0, 0, 1]]);
    let sepolia = [0x69].into_iter().chain(0x70..=0x76).map(|last| [0x90, 0, 0, last]);
    let hoodi = (1..=8).map(|fork| [fork << 4, 0, 0x09, 0x10]);
    let gnosis = (0..=7).map(|fork| [fork, 0, 0, 0x64]);
    domains.chain(sepolia).chain(hoodi).chain(gnosis)
}

const DEPOSIT_CONTRACT: &str = "00000000219ab540356cbb839cbe05303d7705fa";
const SYSTEM_ADDRESS: &str = "fffffffffffffffffffffffffffffffffffffffe";
const GENESIS_VALIDATORS_ROOT: &str =
    "4b363db94e286120d76eb905340fdd4e54bfe9f06bf33ff6cf5ad27f511bfe95";
const EMPTY_TRIE_ROOT: &str = "56e81f171bcc55a6ff8345e692c0f86e5b48e01b996cadc001622fb5e363b421";
const G1_GENERATOR: &str = "97f1d3a73197d7942695638c4fa9ac0fc3688c4f9774b905a14e3a3f171bac58\
                            6c55e83ff97a1aeffb3af00adb22c6bb";
const G2_GENERATOR: &str = "93e02b6052719f607dacd3a088274f65596bd0d09920b61ab5da61bbdc7f5049\
                            334cf11213945d57e5ac7d055d042b7e024aa2b2f08f0a91260805272dc51051\
                            c6e47ad4fa403b02b4510b647ae3d1770bac0326a805bbefd48056c8c121bdb8";

/// By their length. Of the BLS points, the one at infinity comes first and the generator second.
static BYTE_VECTORS: LazyLock<HashMap<usize, Vec<Vec<u8>>>> = LazyLock::new(|| {
    let from_hex = |text: &str| hex::decode(text).expect("the constants are hex");
    let starting_with = |first: u8, length: usize| [vec![first], vec![0; length - 1]].concat();
    let points_at_infinity = [48, 96].map(|length| starting_with(0xc0, length));
    let versions_and_domains = domains_and_fork_versions().map(Vec::from);
    let withdrawal_credentials = [0, 1, 2, 3, 0xb0]
        .map(|prefix| [starting_with(prefix, 12), from_hex(DEPOSIT_CONTRACT)].concat());
    let empty_trees = HashFunction::Sha256.zero_hashes()[1..=4].iter().map(|root| root.to_vec());
    let others = [
        DEPOSIT_CONTRACT,
        SYSTEM_ADDRESS,
        GENESIS_VALIDATORS_ROOT,
        EMPTY_TRIE_ROOT,
        G1_GENERATOR,
        G2_GENERATOR,
    ];
    let mut by_length: HashMap<usize, Vec<Vec<u8>>> = HashMap::new();
    let all = versions_and_domains.chain(points_at_infinity).chain(withdrawal_credentials);
    for bytes in all.chain(empty_trees).chain(others.map(from_hex)) {
        by_length.entry(bytes.len()).or_default().push(bytes);
    }
    by_length
});

/// Whether a value of this very type can be a constant.
pub(crate) fn has_constants(ty: &Type) -> bool {
    match ty.kind() {
        Kind::Uint { bytes } => *bytes >= 8,
        Kind::Vector { element, length } => is_byte(element) && BYTE_VECTORS.contains_key(length),
        Kind::List { element, .. } => is_byte(element),
        Kind::BitVector { .. } | Kind::BitList { .. } => true,
        Kind::Boolean | Kind::Byte | Kind::Container(_) | Kind::Union(_) => false,
    }
}

/// Writes one of the constants of a type that [has some](has_constants) into zeros.
pub(crate) fn write_constant(ty: &Type, variant: usize, bytes: &mut [u8]) {
    match ty.kind() {
        Kind::Uint { .. } => {
            bytes[..8].copy_from_slice(&INTEGERS[variant % INTEGERS.len()].to_le_bytes())
        }
        Kind::Vector { length, .. } => {
            let choices = &BYTE_VECTORS[length];
            bytes.copy_from_slice(&choices[variant % choices.len()]);
        }
        Kind::List { .. } => write_transaction(variant % 5, bytes),
        // Bits mark who took part: a whole committee, or one member.
        _ if variant.is_multiple_of(2) => bytes.fill(0xff),
        _ => bytes.iter_mut().take(1).for_each(|first| *first = 1),
    }
}

/// The envelope of a transaction of this type, where 0 is a legacy one: an RLP list of small numbers.
fn write_transaction(transaction_type: usize, bytes: &mut [u8]) {
    let mut envelope: Vec<u8> =
        (transaction_type > 0).then_some(transaction_type as u8).into_iter().collect();
    let after_prefix = bytes.len().saturating_sub(envelope.len() + 1);
    if after_prefix <= 55 {
        envelope.push(0xc0 + after_prefix as u8);
    } else {
        let width = after_prefix.ilog2() as usize / 8 + 1;
        envelope.push(0xf7 + width as u8);
        envelope.extend(&((after_prefix - width) as u64).to_be_bytes()[8 - width..]);
    }
    for (byte, value) in bytes.iter_mut().zip(envelope.into_iter().chain((1..0x80).cycle())) {
        *byte = value;
    }
}
