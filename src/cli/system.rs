//! What differs between operating systems: CPU time, signals and process groups.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use rustix::process::{Pid, Signal, kill_process_group};
    use rustix::time::{ClockId, clock_gettime};
    use signal_hook::consts::signal::*;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::time::Duration;

    /// The signals that end a run in good order: clasp's, but for those that the parent has
    /// ignored, as `nohup` and a shell's `&` do.
    pub fn stop_signals() -> impl Iterator<Item = i32> {
        let signals = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
        signals.into_iter().filter(|&signal| !is_ignored(signal))
    }

    #[expect(unsafe_code, reason = "no safe interface reads a signal's disposition")]
    fn is_ignored(signal: i32) -> bool {
        // SAFETY: all zeros are a valid action, and without a new one the call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    /// The CPU time of all threads so far.
    pub fn cpu_time() -> Option<Duration> {
        clock_gettime(ClockId::ProcessCPUTime).try_into().ok()
    }

    /// Gives a child its own process group, so that [`kill`] reaches whatever it starts.
    pub fn isolate(command: &mut Command) {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        die_with_parent(command);
    }

    /// Covers SIGKILL, which gives this process no chance to end the child.
    #[cfg(target_os = "linux")]
    #[expect(unsafe_code, reason = "only the child can ask for a parent-death signal")]
    fn die_with_parent(command: &mut Command) {
        let ask = || Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?);
        // SAFETY: the closure makes one system call, and neither allocates nor locks.
        unsafe { command.pre_exec(ask) };
    }

    /// Kills an isolated child and its descendants. It is no error if they are gone.
    pub fn kill(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
        let _ = child.kill();
    }
}

#[cfg(not(unix))]
mod platform {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use std::process::{Child, Command};
    use std::time::Duration;

    /// The signals that end a run in good order.
    pub fn stop_signals() -> impl Iterator<Item = i32> {
        [SIGINT, SIGTERM].into_iter()
    }

    /// Not known here.
    pub fn cpu_time() -> Option<Duration> {
        None
    }

    pub fn isolate(_: &mut Command) {}

    pub fn kill(child: &mut Child) {
        let _ = child.kill();
    }
}
