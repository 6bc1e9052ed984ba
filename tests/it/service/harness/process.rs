//! A child process whose output is kept.

use std::fs::{self, File};
use std::process::{Child, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::NamedTempFile;

use super::eventually;

pub struct Process {
    child: Child,
    output: NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Process {
        let output = NamedTempFile::new().unwrap();
        let file = || File::options().append(true).open(&output).unwrap();
        let child = command.stdin(Stdio::null()).stdout(file()).stderr(file()).spawn().unwrap();
        Process { child, output }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Standard output and standard error so far.
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.output).unwrap()).into_owned()
    }

    /// The lines of JSON so far.
    pub fn logs(&self) -> Vec<Value> {
        self.output().lines().filter_map(|line| line.parse().ok()).collect()
    }

    /// Waits for a whole line with this text, and gives what follows it on the line.
    pub async fn says(&mut self, text: &str) -> String {
        eventually(text, async || {
            let ended = self.child.try_wait().unwrap();
            let output = self.output();
            let rest = output.split_once(text).and_then(|(_, rest)| rest.split_once('\n'));
            assert!(rest.is_some() || ended.is_none(), "ended without saying {text:?}");
            rest.map(|(rest, _)| rest.to_owned())
        })
        .await
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub async fn end(&mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        eventually("the process to end", async || self.child.try_wait().unwrap()).await
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.child.try_wait().unwrap().is_none() {
            self.signal(Signal::TERM);
            self.signal(Signal::CONT);
            self.child.wait().unwrap();
        }
        if std::thread::panicking() {
            let output = self.output();
            let lines: Vec<&str> =
                output.lines().filter(|line| !line.contains("\"GET\"")).collect();
            eprintln!("--- process {}\n{}", self.id(), lines.join("\n"));
        }
    }
}
