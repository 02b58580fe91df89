//! Leaving no temporary file behind when a signal, or a lack of memory, ends the process.
//!
//! Either can strike in the middle of anything. So what runs then waits for no lock and allocates nothing.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicI32, Ordering, fence};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, TryLockError};

/// Every temporary file so far. Most are gone already. The lock is held while one is made.
static TEMPORARY: Mutex<Vec<system::Name>> = Mutex::new(Vec::new());
/// The signal that has come, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// Lets `create` make the file `path`, which is removed if the process is cut short.
pub fn create_temporary<T>(path: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(system::watch_signals);
    let name = system::name(path)?;
    let mut files = TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner);
    files.reserve(1);
    let created = create().inspect(|_| files.push(name));
    drop(files);
    // A signal that found the lock taken has left its work to this thread.
    fence(Ordering::SeqCst);
    match PENDING.load(Ordering::SeqCst) {
        0 => {}
        signal => end_by(signal),
    }
    created
}

/// Removes the temporary files, unless one is just being made. While the lock that it gives is held, no new one appears.
fn remove_temporary() -> Option<MutexGuard<'static, Vec<system::Name>>> {
    let files = match TEMPORARY.try_lock() {
        Ok(files) => files,
        Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
        Err(TryLockError::WouldBlock) => return None,
    };
    files.iter().for_each(system::remove);
    Some(files)
}

/// Ends the process at once, with this exit status.
pub fn exit(status: i32) -> ! {
    let _files = remove_temporary();
    system::exit(status)
}

extern "C" fn end_by(signal: i32) {
    PENDING.store(signal, Ordering::SeqCst);
    fence(Ordering::SeqCst);
    if let Some(_files) = remove_temporary() {
        system::die_of(signal);
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::CString;
    use std::os::unix::ffi::OsStrExt;

    use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

    pub type Name = CString;

    pub fn name(path: &std::path::Path) -> std::io::Result<Name> {
        Ok(CString::new(path.as_os_str().as_bytes())?)
    }

    pub fn remove(name: &Name) {
        // SAFETY: it is a C string.
        unsafe { libc::unlink(name.as_ptr()) };
    }

    /// Takes over the signals that would end the process. One that is ignored, as under `nohup`, stays so.
    pub fn watch_signals() {
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ] {
            // SAFETY: zeros are a valid `sigaction`, and the handler makes only calls that a handler may make.
            unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                if libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL {
                    action.sa_sigaction = super::end_by as *const () as libc::sighandler_t;
                    // The handler raises the signal again, which must not wait until it returns.
                    action.sa_flags = libc::SA_RESTART | libc::SA_NODEFER;
                    libc::sigaction(signal, &action, std::ptr::null_mut());
                }
            }
        }
    }

    /// A shell stops a script at Ctrl-C only if the command has died of the signal.
    pub fn die_of(signal: i32) -> ! {
        // SAFETY: neither call touches this process's memory.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
        // The first process of a container cannot die so. This is the status that a shell would report.
        exit(128 + signal)
    }

    pub fn exit(status: i32) -> ! {
        // SAFETY: it runs nothing of this process.
        unsafe { libc::_exit(status) }
    }
}

#[cfg(not(unix))]
mod system {
    pub use std::process::exit;

    const SIGINT: i32 = 2;

    pub type Name = std::path::PathBuf;

    pub fn name(path: &std::path::Path) -> std::io::Result<Name> {
        Ok(path.to_owned())
    }

    pub fn remove(name: &Name) {
        let _ = std::fs::remove_file(name);
    }

    pub fn watch_signals() {
        let _ = ctrlc::try_set_handler(|| super::end_by(SIGINT));
    }

    pub fn die_of(signal: i32) -> ! {
        exit(128 + signal)
    }
}
