//! A file that a command will write once its work is done.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::failure::{Failure, written};
use crate::outcome::Format;

/// Opened before the work, so that a bad path fails at once. Until it is written, an old file keeps
/// its content, and a new one is removed again on drop.
pub(super) struct Output {
    path: PathBuf,
    file: File,
    remove: bool,
}

impl Output {
    /// Refuses a file that `in_use` names, and adds this one to those.
    pub(super) fn open(path: &Path, in_use: &mut Vec<PathBuf>) -> Result<Output, Failure> {
        let refusal = |cause: &dyn std::fmt::Display| {
            Failure::input(format_args!("cannot write {}: {cause}", path.display()))
        };
        let real = |path: &Path| fs::canonicalize(path).ok().filter(|path| path.is_file());
        if real(path)
            .is_some_and(|path| in_use.iter().any(|used| real(used).as_ref() == Some(&path)))
        {
            return Err(refusal(&"this command already reads or writes that file"));
        }
        let remove = fs::symlink_metadata(path).is_err();
        let file = File::options().write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|error| refusal(&error))?;
        in_use.push(path.to_owned());
        Ok(Output { path: path.to_owned(), file, remove })
    }

    /// Replaces the content. The format follows the file's name, and is CSV unless that says JSON.
    pub(super) fn write(
        mut self,
        content: impl FnOnce(Format, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let extension = self.path.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match extension.to_str() {
            Some("json") => Format::Json,
            Some("ndjson" | "jsonl") => Format::Ndjson,
            _ => Format::Csv,
        };
        let emptied = if self.path.is_file() { self.file.set_len(0) } else { Ok(()) };
        written(emptied.and_then(|()| content(format, &mut self.file)), self.path.display())?;
        self.remove = false;
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if self.remove {
            let _ = fs::remove_file(&self.path);
        }
    }
}
