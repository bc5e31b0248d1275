//! `:draw`, and the names that it gives to pictures.

use std::collections::HashSet;
use std::path::PathBuf;

use gp2_draw::Picture;

use crate::output::Destination;
use crate::output::form::{self, Form};
use crate::problem::Result;
use crate::terminal;

/// The files that this REPL has named itself. Only those are overwritten unasked.
#[derive(Default)]
pub(super) struct Pictures(HashSet<PathBuf>);

impl Pictures {
    /// Writes a picture to `file`, or else to one named after its subject.
    pub(super) fn save(
        &mut self,
        picture: &Picture,
        subject: &str,
        file: Option<PathBuf>,
    ) -> Result<()> {
        let file = file.unwrap_or_else(|| self.name_for(subject));
        let text = form::picture_text(picture, Form::of(&file));
        Destination::new(Some(&file))?.write_text(&text)?;
        terminal::say(format!("drew {}", file.display()));
        Ok(())
    }

    fn name_for(&mut self, subject: &str) -> PathBuf {
        let mut file = PathBuf::from(format!("{subject}.svg"));
        for number in 2.. {
            if self.0.contains(&file) || file.symlink_metadata().is_err() {
                break;
            }
            file = format!("{subject}-{number}.svg").into();
        }
        self.0.insert(file.clone());
        file
    }
}
