//! Valid values, built through `arbitrary`.
#![no_main]

sszdiff_fuzz::value_target!(
    "shape.*,ssv.*,fulu.SignedBeaconBlock",
    rust_codecs,
    shapes,
    ssv,
    blocks
);
