//! The options of the bundled CaDiCaL release, with their defaults.
//!
//! A new instance reads each from a variable `CADICAL_NAME`, which is meant for other programs.
//! Its C interface cannot reset an option, so undoing that takes this list.

use std::ffi::CString;

const DEFAULTS: &str = "\
    arena=1 arenacompact=1 arenasort=1 arenatype=3 binary=1 block=0 blockmaxclslim=100000 \
    blockminclslim=2 blockocclim=100 bump=1 bumpreason=1 bumpreasondepth=1 check=0 \
    checkassumptions=1 checkconstraint=1 checkfailed=1 checkfrozen=0 checkproof=3 \
    checkwitness=1 chrono=1 chronoalways=0 chronolevelim=100 chronoreusetrail=1 compact=1 \
    compactint=2000 compactlim=100 compactmin=100 condition=0 conditionint=10000 \
    conditionmaxeff=10000000 conditionmaxrat=100 conditionmineff=1000000 conditionreleff=100 \
    cover=0 covermaxclslim=100000 covermaxeff=100000000 coverminclslim=2 covermineff=1000000 \
    coverreleff=4 decompose=1 decomposerounds=2 deduplicate=1 eagersubsume=1 \
    eagersubsumelim=20 elim=1 elimands=1 elimaxeff=2000000000 elimbackward=1 elimboundmax=16 \
    elimboundmin=0 elimclslim=100 elimequivs=1 elimineff=10000000 elimint=2000 elimites=1 \
    elimlimited=1 elimocclim=100 elimprod=1 elimreleff=1000 elimrounds=2 elimsubst=1 \
    elimsum=1 elimxorlim=5 elimxors=1 emagluefast=33 emaglueslow=100000 emajump=100000 \
    emalevel=100000 emasize=100000 ematrailfast=100 ematrailslow=100000 externallrat=0 \
    flush=0 flushfactor=3 flushint=100000 forcephase=0 frat=0 idrup=0 ilb=1 ilbassumptions=1 \
    inprocessing=1 instantiate=0 instantiateclslim=3 instantiateocclim=1 instantiateonce=1 \
    lrat=0 lucky=1 minimize=1 minimizedepth=1000 otfs=1 phase=1 probe=1 probehbr=1 \
    probeint=5000 probemaxeff=100000000 probemineff=1000000 probereleff=20 proberounds=1 \
    profile=2 radixsortlim=800 realtime=0 reduce=1 reduceint=300 reducetarget=75 \
    reducetier1glue=2 reducetier2glue=6 reluctant=1024 reluctantmax=1048576 rephase=1 \
    rephaseint=1000 report=0 reportall=0 reportsolve=0 restart=1 restartint=2 \
    restartmargin=10 restartreusetrail=1 restoreall=0 restoreflush=0 reverse=0 score=1 \
    scorefactor=950 seed=0 shrink=3 shrinkreap=1 shuffle=0 shufflequeue=1 shufflerandom=0 \
    shufflescores=1 stabilize=1 stabilizefactor=200 stabilizeint=1000 \
    stabilizemaxint=2000000000 stabilizeonly=0 stats=0 subsume=1 subsumebinlim=10000 \
    subsumeclslim=100 subsumeint=10000 subsumelimited=1 subsumemaxeff=100000000 \
    subsumemineff=1000000 subsumeocclim=100 subsumereleff=1000 subsumestr=1 target=1 \
    terminateint=10 ternary=1 ternarymaxadd=1000 ternarymaxeff=100000000 \
    ternarymineff=1000000 ternaryocclim=100 ternaryreleff=10 ternaryrounds=2 transred=1 \
    transredmaxeff=100000000 transredmineff=1000000 transredreleff=100 veripb=0 vivify=1 \
    vivifyinst=1 vivifymaxeff=20000000 vivifymineff=20000 vivifyonce=0 vivifyredeff=75 \
    vivifyreleff=20 walk=1 walkmaxeff=10000000 walkmineff=100000 walknonstable=1 \
    walkredundant=0 walkreleff=20";

pub(super) fn defaults() -> impl Iterator<Item = (CString, i32)> {
    DEFAULTS.split(' ').filter_map(|option| {
        let (name, value) = option.split_once('=')?;
        Some((CString::new(name).ok()?, value.parse().ok()?))
    })
}

/// Whether a variable may have changed an option. Some systems ignore the case of names.
pub(super) fn are_overridden() -> bool {
    std::env::vars_os().any(|(name, _)| {
        name.as_encoded_bytes()
            .get(..8)
            .is_some_and(|start| start.eq_ignore_ascii_case(b"CADICAL_"))
    })
}
