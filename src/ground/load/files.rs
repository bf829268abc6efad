//! Finding and opening the files that texts name.

use crate::error::Error;
use crate::ground::host::Host;
use crate::message::Place;
use crate::syntax::decode::decoded;
use hashbrown::HashSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

type Opener = Box<dyn FnMut(&Path) -> io::Result<Box<dyn Read>> + Send>;

/// Where included files come from.
#[derive(Default)]
pub(in crate::ground) struct Files {
    pub opener: Option<Opener>,
    pub folders: Vec<PathBuf>,
    /// The canonical paths of the files that count.
    pub read: HashSet<PathBuf>,
    /// The scripts that wait for the caller, if it takes them.
    pub scripts: Option<Vec<Place>>,
}

/// All of a text, decoded, unless a limit ends the call first.
pub(in crate::ground) fn read_text(input: impl Read, host: &mut Host) -> Result<Vec<u8>, Error> {
    decoded(input, &mut |bytes| host.read_bytes(bytes).map_err(Error::Stopped))
}

impl Files {
    pub fn content(&mut self, path: &Path, host: &mut Host) -> Result<Vec<u8>, Error> {
        match &mut self.opener {
            Some(open) => read_text(open(path)?, host),
            None => read_text(File::open(path)?, host),
        }
    }
}
