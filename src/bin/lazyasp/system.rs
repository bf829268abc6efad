//! What differs between operating systems: CPU time, signals and process groups.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use rustix::process::{Pid, Signal, kill_process_group};
    use rustix::time::{ClockId, clock_gettime};
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXCPU};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::time::Duration;

    /// The signals that end a run in good order. SIGHUP is left alone, so that `nohup` works.
    pub const STOP_SIGNALS: &[i32] = &[SIGINT, SIGTERM, SIGXCPU];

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

    pub const STOP_SIGNALS: &[i32] = &[SIGINT, SIGTERM];

    pub fn cpu_time() -> Option<Duration> {
        None
    }

    pub fn isolate(_: &mut Command) {}

    pub fn kill(child: &mut Child) {
        let _ = child.kill();
    }
}
