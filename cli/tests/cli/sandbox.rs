use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub(crate) const QC: &str = env!("CARGO_BIN_EXE_qc");

pub(crate) fn text(lines: usize) -> Vec<u8> {
    (0..lines)
        .flat_map(|line| format!("Line {line} holds {} small words.\n", line * line % 1009).into_bytes())
        .collect()
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// A folder with the file `a` in it.
    pub(crate) fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("a", &text(200));
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, data: &[u8]) {
        fs::write(self.path(name), data).unwrap();
    }

    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Everything in the folder, hidden files too.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = Command::new(QC);
        command.args(args.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs a script with the `qc` under test first on its path.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Output {
        let path =
            format!("{}:{}", Path::new(QC).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Command::new("sh")
            .args(["-ec", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    /// Standard output of a run that must succeed with nothing on standard error.
    #[track_caller]
    pub(crate) fn ok(&self, args: &str) -> Vec<u8> {
        succeeded(self.command(args).output().unwrap())
    }

    #[track_caller]
    pub(crate) fn filter(&self, args: &str, input: &[u8]) -> Vec<u8> {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input).and_then(|()| file.rewind()).unwrap();
        succeeded(self.command(args).stdin(file).output().unwrap())
    }

    /// Standard output of a run that must exit with `status` and say `reason`.
    #[track_caller]
    pub(crate) fn fails(&self, args: &str, status: i32, reason: &str) -> Vec<u8> {
        failed(self.command(args).output().unwrap(), status, reason)
    }
}

#[track_caller]
pub(crate) fn succeeded(output: Output) -> Vec<u8> {
    assert_eq!((output.status.code(), &*String::from_utf8_lossy(&output.stderr)), (Some(0), ""));
    output.stdout
}

#[track_caller]
pub(crate) fn failed(output: Output, status: i32, reason: &str) -> Vec<u8> {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && message.contains(reason), "{}: {message}", output.status);
    output.stdout
}

/// Tries `attempt` until it gives something. The limit only turns a hang into a failure.
#[track_caller]
pub(crate) fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(50));
    (0..1200)
        .find_map(|_| {
            attempt().or_else(|| {
                pause();
                None
            })
        })
        .expect("it never happened")
}
