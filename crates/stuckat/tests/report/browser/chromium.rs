//! One tab of headless Chromium, driven through its DevTools protocol on a pipe.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// A browser that says nothing for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// The browser's command, or `None` after saying that the test is skipped.
fn installed() -> Option<&'static str> {
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok_and(|output| output.status.success());
    let found = ["chromium", "chromium-browser", "google-chrome"].into_iter().find(runs);
    if found.is_none() {
        assert!(
            std::env::var_os("STUCKAT_NO_SKIP").is_none(),
            "the page's tests need Chromium, and may not be skipped"
        );
        _ = writeln!(std::io::stderr(), "skipped: the page's tests need Chromium");
    }
    found
}

pub struct Chromium {
    process: Child,
    commands: ChildStdin,
    messages: Receiver<Value>,
    sent: u64,
    session: Option<Value>,
    /// All that the browser has said unasked.
    pub events: Vec<Value>,
}

impl Chromium {
    pub fn start(profile: &Path) -> Option<Self> {
        // Chromium takes commands on descriptor 3 and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#, "sh", installed()?])
            .args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run"])
            // The browser's own services stay off the network too.
            .args(["--disable-background-networking", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"])
            .args(["--remote-debugging-pipe", "--disable-smooth-scrolling"])
            .arg(format!("--user-data-dir={}", profile.display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let commands = process.stdin.take().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            answers
                .split(0)
                .map_while(Result::ok)
                .try_for_each(|text| sender.send(serde_json::from_slice(&text).unwrap()))
        });
        let mut browser = Self { process, commands, messages, sent: 0, session: None, events: Vec::new() };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached = browser.call("Target.attachToTarget", json!({"targetId": tab["targetId"], "flatten": true}));
        browser.session = Some(attached["sessionId"].clone());
        Some(browser)
    }

    pub fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.sent += 1;
        let mut command = json!({"id": self.sent, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        self.commands.write_all(format!("{command}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.sent {
                assert!(message["error"].is_null(), "{command}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// Calls a method, and waits for the first event after it that `is_awaited` accepts.
    pub fn call_until(&mut self, method: &str, parameters: Value, is_awaited: impl Fn(&Value) -> bool) {
        let before = self.events.len();
        self.call(method, parameters);
        self.wait_for(before, is_awaited);
    }

    /// Waits for an event, not counting the first `before`.
    pub fn wait_for(&mut self, before: usize, is_awaited: impl Fn(&Value) -> bool) {
        while !self.events[before..].iter().any(&is_awaited) {
            let event = self.receive();
            self.events.push(event);
        }
    }

    fn receive(&self) -> Value {
        self.messages.recv_timeout(PATIENCE).expect("Chromium has ended or hangs")
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // Its pipe closes once it has left the profile alone, which is about to be removed.
        _ = self.commands.write_all(b"{\"id\":0,\"method\":\"Browser.close\"}\0");
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
