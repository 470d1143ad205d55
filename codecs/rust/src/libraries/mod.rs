pub(crate) mod ethereum_ssz;
pub(crate) mod libssz;
pub(crate) mod milhouse;
mod milhouse_steps;
pub(crate) mod ssz_rs;
