//! Windows. What each function is for is said in `unix.rs`.

use std::ffi::c_int;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, PathBuf, Prefix};
use std::sync::{LazyLock, Once};
use std::time::Duration;
use std::{env, ptr, thread};

use tempfile::TempPath;
use winapi_util::{Handle, HandleRef, file};
use windows_sys::Win32::Foundation::{
    ERROR_PIPE_NOT_CONNECTED, ERROR_SHARING_VIOLATION, ERROR_UNABLE_TO_REMOVE_REPLACED,
    STATUS_CONTROL_C_EXIT,
};
use windows_sys::Win32::Storage::FileSystem::{DELETE, ReplaceFileW};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

use crate::signals;

/// A console shows bytes in its own code page, so there the standard library must convert them.
pub(crate) fn unbuffered_stdout() -> io::Result<Box<dyn Write + Send>> {
    Ok(match io::stdout() {
        console if console.is_terminal() => Box::new(console),
        other => Box::new(File::from(other.as_handle().try_clone_to_owned()?)),
    })
}

pub(crate) fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe || code(error) == Some(ERROR_PIPE_NOT_CONNECTED)
}

fn code(error: &io::Error) -> Option<u32> {
    error.raw_os_error().map(i32::cast_unsigned)
}

pub(crate) type Identity = (u64, u64);

pub(crate) fn identity(path: Option<&Path>) -> io::Result<Identity> {
    let file = match path {
        // Opening a pipe would use it up.
        Some(path) if is_reserved(path) => return Err(ErrorKind::Unsupported.into()),
        Some(path) => file::information(Handle::from_path_any(path)?)?,
        None => file::information(HandleRef::stdin())?,
    };
    Ok((file.volume_serial_number(), file.file_index()))
}

pub(crate) type Stamp = [u64; 3];

pub(crate) fn stamp(file: &Metadata) -> Stamp {
    [file.creation_time(), file.last_write_time(), file.len()]
}

/// Such as `NUL`, `CON` and `\\.\pipe\name`.
pub(crate) fn is_reserved(path: &Path) -> bool {
    let is_device = |path: PathBuf| {
        matches!(path.components().next(),
            Some(Component::Prefix(it)) if matches!(it.kind(), Prefix::DeviceNS(_)))
    };
    path::absolute(path).is_ok_and(is_device)
}

pub(crate) fn holds_descriptors(_: &Path) -> bool {
    false
}

pub(crate) fn check_descriptor(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn check_permission(path: &Path) -> io::Result<()> {
    match fs::metadata(path)?.permissions().readonly() {
        true => Err(ErrorKind::PermissionDenied.into()),
        false => Ok(()),
    }
}

/// The file is as private as its folder.
pub(crate) fn keep_private(_: &mut OpenOptions) {}

/// [`replace`] does this.
pub(crate) fn inherit(_: &File, _: &Path, _: &Metadata) -> io::Result<()> {
    Ok(())
}

/// Windows does not replace a file that a program has open. Virus scanners and indexers open each new
/// file for a moment, so this tries again for a second.
pub(crate) fn replace(mut new: TempPath, target: &Path) -> io::Result<()> {
    let is_in_use = |error: &io::Error| {
        matches!(
            code(error),
            Some(ERROR_SHARING_VIOLATION | ERROR_UNABLE_TO_REMOVE_REPLACED)
        )
    };
    for _ in 0..50 {
        match try_to_replace(&new, target) {
            Err(error) if is_in_use(&error) => thread::sleep(Duration::from_millis(20)),
            other => return other.map(|()| new.disable_cleanup(true)),
        }
    }
    Err(io::Error::other("another program has it open"))
}

/// Unlike a rename, this keeps the target's access control list and attributes.
fn try_to_replace(new: &Path, target: &Path) -> io::Result<()> {
    // Asking first leaves nothing behind where the answer is no.
    match File::options().access_mode(DELETE).open(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => return fs::rename(new, target),
        opened => drop(opened?),
    }
    let [old_name, new_name] =
        [target, new].map(|path| Vec::from_iter(path.as_os_str().encode_wide().chain([0])));
    let (from, to) = (new_name.as_ptr(), old_name.as_ptr());
    // SAFETY: both names end in a zero and outlive the call, and the other pointers may be null.
    if unsafe { ReplaceFileW(to, from, ptr::null(), 0, ptr::null(), ptr::null()) } != 0 {
        return Ok(());
    }
    let error = io::Error::last_os_error();
    // The call can fail after it has removed the old file.
    match target.try_exists() {
        Ok(false) => fs::rename(new, target),
        _ => Err(error),
    }
}

pub(crate) fn state_folder() -> Option<PathBuf> {
    env::var_os("LOCALAPPDATA").map(PathBuf::from)
}

/// The console of Windows 10 and later does, once it is asked to.
pub(crate) fn has_escape_sequences() -> bool {
    static ANSWER: LazyLock<bool> = LazyLock::new(|| {
        let console = winapi_util::console::Console::stderr();
        let asked = console.and_then(|mut it| it.set_virtual_terminal_processing(true));
        asked.is_ok() || env::var_os("TERM").is_some()
    });
    *ANSWER
}

pub(crate) fn peak_memory() -> u64 {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: `counters` is a valid place of that size. On failure it is left alone.
    unsafe { K32GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size) };
    counters.PeakWorkingSetSize as u64
}

pub(crate) const INTERRUPT: c_int = 1;
/// Ctrl-Break, or the closing of the console.
const ENDING: c_int = 2;

pub(crate) fn catch_endings() {
    /// This gets a thread of its own.
    extern "system" fn handler(event: u32) -> i32 {
        if event == CTRL_C_EVENT {
            signals::receive(INTERRUPT);
            return 1;
        }
        signals::receive(ENDING);
        // Returning would end the process before a temporary file is removed.
        loop {
            thread::park();
        }
    }
    static INSTALL: Once = Once::new();
    // SAFETY: the handler is a function of the right type, which lasts as long as the process.
    INSTALL.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(handler), 1) });
}

pub(crate) fn catch_interrupt() {
    catch_endings();
    // SAFETY: without a handler, the call only stops the process from ignoring Ctrl-C.
    unsafe { SetConsoleCtrlHandler(None, 0) };
}

pub(crate) fn end_by(_: c_int) {
    // SAFETY: the call takes no pointer.
    unsafe { TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT.cast_unsigned()) };
}

/// There is no such limit.
pub(crate) fn survive_file_size_limit() {}
