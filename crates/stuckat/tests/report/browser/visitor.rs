//! A user of the page, with a real mouse, keyboard and history.

use serde_json::{Value, json};

use super::chromium::Chromium;
use crate::common::Folder;

pub struct Visitor<'a> {
    browser: Chromium,
    folder: &'a Folder,
}

impl<'a> Visitor<'a> {
    /// Opens the folder's `page.html` on a desktop's screen. Gives `None` if there is no browser.
    pub fn new(folder: &'a Folder) -> Option<Self> {
        let mut browser = Chromium::start(&folder.path("profile"))?;
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        let downloads = json!({"behavior": "allowAndName", "downloadPath": folder.path(""), "eventsEnabled": true});
        browser.call("Browser.setDownloadBehavior", downloads);
        let mut visitor = Self { browser, folder };
        visitor.resize(1200, 900);
        visitor.open("page.html");
        Some(visitor)
    }

    /// Goes to a file of the folder. The name may end in a fragment.
    pub fn open(&mut self, name: &str) {
        let url = format!("file://{}", self.folder.path(name).display());
        self.browser.call_until("Page.navigate", json!({"url": url}), has_arrived);
    }

    pub fn reload(&mut self) {
        self.browser.call_until("Page.reload", json!({}), has_arrived);
    }

    /// Back is -1, and Forward is 1.
    pub fn go(&mut self, step: i64) {
        let history = self.browser.call("Page.getNavigationHistory", json!({}));
        let entry = &history["entries"][(history["currentIndex"].as_i64().unwrap() + step) as usize];
        self.browser.call_until("Page.navigateToHistoryEntry", json!({"entryId": entry["id"]}), has_arrived);
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        let screen = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        self.browser.call("Emulation.setDeviceMetricsOverride", screen);
    }

    /// Lays the page out for `screen` or `print`.
    pub fn set_media(&mut self, media: &str) {
        self.browser.call("Emulation.setEmulatedMedia", json!({"media": media}));
    }

    pub fn print(&mut self) {
        self.browser.call("Page.printToPDF", json!({}));
    }

    /// The value of a script, once the page has had time to answer the last step.
    pub fn evaluate(&mut self, script: &str) -> Value {
        let mut run = |script: &str| {
            let request = json!({"expression": script, "awaitPromise": true, "returnByValue": true});
            let mut answer = self.browser.call("Runtime.evaluate", request);
            assert!(answer["exceptionDetails"].is_null(), "{answer}");
            answer["result"]["value"].take()
        };
        run("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
        run(script)
    }

    pub fn click(&mut self, selector: &str) {
        let place = self.evaluate(&format!(
            "{{ const target = document.querySelector({});
                target.scrollIntoView({{ block: 'nearest' }});
                const {{ x, y, height }} = target.getClientRects()[0];
                [x + 4, y + height / 2] }}",
            json!(selector)
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({"type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": 1});
            self.browser.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Presses keys in turn, such as `Shift+Tab Enter`.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let (key, modifiers) = key.strip_prefix("Shift+").map_or((key, 0), |key| (key, 8));
            let (code, text) = match key {
                "Backspace" => (8, ""),
                "Tab" => (9, ""),
                "Enter" => (13, "\r"),
                "PageDown" => (34, ""),
                "End" => (35, ""),
                "Home" => (36, ""),
                "ArrowUp" => (38, ""),
                "ArrowDown" => (40, ""),
                _ => panic!("no code is known for {key}"),
            };
            for kind in ["keyDown", "keyUp"] {
                let event = json!({
                    "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text, "modifiers": modifiers,
                });
                self.browser.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    /// Replaces what a box holds, a letter at a time.
    pub fn type_in(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.evaluate("document.activeElement.select()");
        self.press("Backspace");
        text.chars().for_each(|letter| drop(self.browser.call("Input.insertText", json!({"text": letter}))));
    }

    /// Picks from the list beside "Show". A headless browser does not open it for the mouse.
    pub fn show(&mut self, word: &str) {
        self.evaluate(&format!(
            "{{ const list = document.querySelector('#show');
                list.value = '{word}';
                list.dispatchEvent(new Event('change')) }}"
        ));
    }

    /// Drags a table's scroll bar to a share of its way.
    pub fn scroll(&mut self, table: &str, share: f64) {
        self.evaluate(&format!(
            "{{ const table = document.querySelector('{table}'); table.scrollTop = {share} * table.scrollHeight }}"
        ));
    }

    pub fn save_csv(&mut self) -> String {
        let before = self.browser.events.len();
        self.click("#export");
        let is_saved =
            |event: &Value| event["method"] == "Browser.downloadProgress" && event["params"]["state"] == "completed";
        self.browser.wait_for(before, is_saved);
        let saved = self.browser.events.iter().rfind(|event| is_saved(event)).unwrap();
        self.folder.read(saved["params"]["guid"].as_str().unwrap())
    }

    /// What `sight.js` sees. The page must not have failed, asked the network, or made an element of a user's text.
    pub fn look(&mut self) -> Value {
        let sight = self.evaluate(include_str!("sight.js"));
        assert_eq!(sight["foreign"], 0);
        for event in &self.browser.events {
            let is_trouble = match event["method"].as_str().unwrap() {
                "Runtime.exceptionThrown" => true,
                "Log.entryAdded" => event["params"]["entry"]["level"] == "error",
                "Network.requestWillBeSent" => event["params"]["type"] != "Document",
                _ => false,
            };
            assert!(!is_trouble, "{event}");
        }
        sight
    }
}

fn has_arrived(event: &Value) -> bool {
    let is_restored = event["method"] == "Page.frameNavigated" && event["params"]["type"] == "BackForwardCacheRestore";
    is_restored || event["method"] == "Page.loadEventFired" || event["method"] == "Page.navigatedWithinDocument"
}
