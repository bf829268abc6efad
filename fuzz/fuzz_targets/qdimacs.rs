//! The QDIMACS reader: a formula that it accepts has the same truth under two strategies.

#![no_main]

use lazyasp::{Error, Options, Qbf, Strategy};

libfuzzer_sys::fuzz_target!(|input: &[u8]| match Qbf::read(input) {
    Ok(qbf) if qbf.program().atoms().len() <= 24 => {
        let [blocks, nogoods] = [Strategy::Blocks, Strategy::Nogoods].map(|strategy| {
            let mut options = Options::default();
            options.strategy = strategy;
            qbf.solve(options, None).unwrap().truth
        });
        assert_eq!(blocks, nogoods);
    }
    Ok(_) => {}
    Err(error) => assert!(matches!(error, Error::Input(_)), "{error}"),
});
