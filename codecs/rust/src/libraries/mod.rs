pub(crate) mod ethereum_ssz;
pub(crate) mod libssz;
pub(crate) mod milhouse;
pub(crate) mod ssz_rs;
