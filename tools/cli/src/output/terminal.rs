//! Standard output and standard error, either of which may have gone away.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, anyhow};

use super::text::visible;

/// Whether standard output is kept for a file's bytes.
static RESERVED: AtomicBool = AtomicBool::new(false);
/// Why a result could not be printed, if one could not.
static LOST: OnceLock<io::Error> = OnceLock::new();

/// Prints lines of results: on standard output, or on standard error if a file goes there. A failure
/// waits for [`finish`], so that it costs the run none of its files.
pub fn print(lines: impl Display) {
    for line in lines.to_string().split('\n') {
        if RESERVED.load(Ordering::Relaxed) {
            note(line);
        } else if let Err(error) = to_stdout(format!("{}\n", visible(line)).as_bytes()) {
            LOST.get_or_init(|| error);
        }
    }
}

/// Prints a warning, an error or progress, as one line whatever names it holds.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", visible(&line.to_string()));
}

/// Fails if a result could not be printed. A command that prints ends with this.
pub fn finish() -> Result<()> {
    LOST.get().map_or(Ok(()), |error| Err(anyhow!("cannot write standard output: {error}")))
}

/// Sends all later results to standard error.
pub(super) fn reserve_stdout() {
    RESERVED.store(true, Ordering::Relaxed);
}

/// A reader that has stopped, as `head` does, is no error.
pub(super) fn to_stdout(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}
