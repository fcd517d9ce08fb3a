//! Any bytes are refused with a message, or give a network that survives writing and reading.

#![no_main]

use hopsnd_network::{Network, ReadOptions, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::from_bytes("input", bytes, None);
    match source.and_then(|source| ReadOptions::default().parse(&source)) {
        Ok(loaded) => {
            let written = loaded.network.to_native();
            assert_eq!(Network::parse(&written), Ok(loaded.network));
        }
        Err(error) => assert!(error.to_string().lines().count() <= 3),
    }
});
