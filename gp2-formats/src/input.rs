//! From a stream of bytes to a text: unpacking, the memory limit, encodings and line ends.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::PathBuf;
use std::thread;

use encoding_rs::{Encoding, UTF_8};
use flate2::bufread::GzDecoder;
use gp2_graph::internal::{Limits, read_within};
use gp2_graph::{Diagnostic, Error, Graph, Limit, Source, available_memory};

use crate::system::{prefer_huge, read_at};

/// Less text than this is not worth asking the system about memory.
const NEGLIGIBLE: u64 = 4 << 20;

/// Enough of a file to tell its format by.
const START_BYTES: u64 = 16 << 10;

pub(crate) const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// What a text that was pasted from a page may have in the place of its spaces.
pub(crate) const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];

pub(crate) fn has_no_break_space(text: &str) -> bool {
    !text.is_ascii() && text.contains(NO_BREAK_SPACES)
}

/// A stream, unpacked if it is gzip, whose start can be looked at before it is read.
pub(crate) struct Input<'a> {
    pub(crate) name: &'a str,
    pub(crate) start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    pub(crate) is_packed: bool,
    /// The file that the stream reads, if it reads one as it is.
    file: Option<File>,
    /// The caller's limit, if it applies: a file that is not packed cannot grow in memory.
    most: Option<u64>,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        name: &'a str,
        stream: impl Read + 'a,
        file: Option<File>,
        max_memory: Option<u64>,
    ) -> Result<Self, Error> {
        let mut input = Self {
            name,
            start: Vec::new(),
            rest: Box::new(stream),
            is_packed: false,
            file,
            most: None,
        };
        input.read_more(START_BYTES)?;
        if input.start.starts_with(GZIP_MAGIC) {
            let packed = Cursor::new(std::mem::take(&mut input.start)).chain(input.rest);
            let packed = BufReader::with_capacity(32 << 10, packed);
            input.rest = Box::new(Unpacked(Some(GzDecoder::new(packed))));
            (input.is_packed, input.file, input.most) = (true, None, max_memory);
            input.read_more(START_BYTES)?;
        }
        Ok(input)
    }

    /// Adds up to `most` bytes to `start`, and returns whether there may be more.
    fn read_more(&mut self, most: u64) -> Result<bool, Error> {
        let count = self.rest.by_ref().take(most).read_to_end(&mut self.start);
        Ok(count.map_err(|source| io_error(self.name, source))? as u64 == most)
    }

    /// Reads it all as GP 2 text.
    pub(crate) fn into_gp2(self, limits: Limits) -> Result<Graph, Error> {
        let most = self.most.unwrap_or(u64::MAX);
        let mut stream = self.start.chain(self.rest).take(most);
        let graph = read_within(self.name.as_ref(), &mut stream, limits);
        match stream.limit() {
            0 => Err(Limit::Memory(most).into()),
            _ => graph,
        }
    }

    /// Reads it all, with every line ended by `\n` alone. `declared` is the encoding that the file
    /// names.
    pub(crate) fn into_text(
        mut self,
        declared: Option<&'static Encoding>,
        warnings: &mut Vec<String>,
    ) -> Result<String, Error> {
        self.read_all()?;
        let Self { name, start, .. } = self;
        let is_utf16 = start.iter().take(2).any(|&byte| byte == 0);
        let is_marked = is_utf16 || Encoding::for_bom(&start).is_some();
        let text = match declared.filter(|&declared| declared != UTF_8 && !is_marked) {
            Some(encoding) => {
                let (text, is_damaged) = encoding.decode_without_bom_handling(&start);
                if is_damaged || *text.as_bytes() != *start && str::from_utf8(&start).is_ok() {
                    let encoding = encoding.name();
                    warnings.push(format!(
                        "{name}: this file was read as {encoding}, as its first line says, but \
                         it seems to have been saved in another encoding"
                    ));
                }
                text.into_owned()
            }
            None if is_utf16 => decode(name, &start, warnings),
            None => match String::from_utf8(start) {
                Ok(mut text) if is_marked => {
                    text.remove(0);
                    text
                }
                Ok(text) => text,
                Err(error) => decode(name, error.as_bytes(), warnings),
            },
        };
        Ok(with_plain_line_ends(text))
    }

    fn read_all(&mut self) -> Result<(), Error> {
        let most = self.most.unwrap_or(u64::MAX);
        let about = self.file.as_ref().and_then(|file| file.metadata().ok());
        let length = about.filter(Metadata::is_file).map_or(0, |it| it.len());
        if length <= NEGLIGIBLE && !self.read_more(NEGLIGIBLE.min(most))? {
            return Ok(());
        }
        // The text may be held three times over while it is decoded.
        let free = available_memory() / 3;
        if let Some(file) = &self.file
            && (NEGLIGIBLE + 1..=free).contains(&length)
        {
            self.start =
                read_halves(file, length as usize).map_err(|it| io_error(self.name, it))?;
            return Ok(());
        }
        let left = free.min(most).saturating_sub(self.start.len() as u64);
        if length > free || self.read_more(left)? {
            let limit = match most <= free {
                true => Limit::Memory(most),
                false => Limit::FreeMemory,
            };
            return Err(limit.into());
        }
        Ok(())
    }
}

pub(crate) fn io_error(path: impl Into<PathBuf>, source: io::Error) -> Error {
    let path = path.into();
    match source.kind() {
        io::ErrorKind::OutOfMemory => Limit::SystemMemory.into(),
        _ => Error::Io { path, source },
    }
}

/// Reads a large file on two cores, as clearing and filling pages is slow.
fn read_halves(file: &File, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    prefer_huge(&mut bytes);
    let (first, second) = bytes.split_at_mut(length / 2);
    let mut read_second = || read_at(file, second, length as u64 / 2);
    let by_helper = thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, &mut read_second);
        read_at(file, first, 0)?;
        io::Result::Ok(helper.ok().and_then(|helper| helper.join().ok()))
    })?;
    by_helper.unwrap_or_else(read_second)?;
    Ok(bytes)
}

/// The members of a gzip file, one after the other. Zeros may follow each, as on a tape.
struct Unpacked<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Unpacked<R> {
    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let count = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                _ if rest.is_empty() => self.0 = None,
                0 => self.0 = self.0.take().map(|it| GzDecoder::new(it.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

/// Says of each error that it is one of unpacking.
impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        self.unpack(buffer).map_err(|error| match error.kind() {
            UnexpectedEof => io::Error::new(InvalidData, "the gzip data is cut short"),
            InvalidData | InvalidInput => {
                io::Error::new(InvalidData, format!("the gzip data is damaged ({error})"))
            }
            _ => error,
        })
    }
}

fn decode(name: &str, bytes: &[u8], warnings: &mut Vec<String>) -> String {
    let source = Source::decode(name, bytes);
    warnings.extend(source.warnings().iter().map(warning_text));
    source.text().to_owned()
}

/// A warning of the library, without the word that says so.
pub(crate) fn warning_text(warning: &Diagnostic) -> String {
    warning.to_string().replacen("warning: ", "", 1)
}

pub(crate) fn with_plain_line_ends(text: String) -> String {
    let Some(first) = memchr::memchr(b'\r', text.as_bytes()) else {
        return text;
    };
    let mut bytes = text.into_bytes();
    let (mut kept, mut at) = (first, first);
    // Each round starts at a carriage return, and moves the bytes up to the next.
    while at < bytes.len() {
        match bytes.get(at + 1) {
            Some(b'\n') => at += 1,
            _ => bytes[at] = b'\n',
        }
        let end = memchr::memchr(b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length);
        bytes.copy_within(at..end, kept);
        (kept, at) = (kept + end - at, end);
    }
    bytes.truncate(kept);
    String::from_utf8(bytes).expect("only ASCII was changed")
}
