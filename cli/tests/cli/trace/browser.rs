//! Drives headless Chromium through its DevTools protocol, over pipes.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Chromium reads commands from descriptor 3 and answers on 4. As root it must do without its sandbox.
const LAUNCH: &str = r#"
browser=$(command -v chromium || command -v chromium-browser || command -v google-chrome) || exit
[ "$(id -u)" = 0 ] && set -- "$@" --no-sandbox
exec "$browser" --headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe \
    --window-size=1400,900 "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;

pub(super) struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    last_id: u64,
    session: Option<Value>,
    _profile: TempDir,
}

impl Browser {
    pub(super) fn open(page: &Path) -> Browser {
        let profile = TempDir::new().unwrap();
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH, "sh"])
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Browser {
            process,
            answers,
            last_id: 0,
            session: None,
            _profile: profile,
        };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": tab["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        browser.call("Runtime.enable", json!({}));
        browser.call("Page.enable", json!({}));
        browser.call(
            "Page.navigate",
            json!({"url": format!("file://{}", page.display())}),
        );
        while browser.evaluate("location.protocol + document.readyState") != "file:complete" {}
        browser
    }

    pub(super) fn reload(&mut self) {
        self.evaluate("window.isOld = true");
        self.call("Page.reload", json!({}));
        while self.evaluate("!window.isOld && document.readyState") != "complete" {}
    }

    pub(super) fn evaluate(&mut self, expression: &str) -> Value {
        let request = json!({"expression": expression, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].take()
    }

    /// The text of each element that a CSS selector picks.
    pub(super) fn texts(&mut self, selector: &str) -> Vec<String> {
        let script =
            format!("[...document.querySelectorAll('{selector}')].map(e => e.textContent)");
        serde_json::from_value(self.evaluate(&script)).unwrap()
    }

    pub(super) fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    pub(super) fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": kind, "key": key}));
        }
    }

    /// Drags the slider's thumb from the middle to this share of its length.
    pub(super) fn slide_to(&mut self, share: f64) {
        let frame =
            self.evaluate("document.querySelector('#slider').getBoundingClientRect().toJSON()");
        let [x, y, width, height] =
            ["x", "y", "width", "height"].map(|n| frame[n].as_f64().unwrap());
        for (kind, share) in [
            ("mousePressed", 0.5),
            ("mouseMoved", share),
            ("mouseReleased", share),
        ] {
            let (x, y) = (x + width * share, y + height / 2.0);
            let event = json!({"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Fails if the page has thrown an exception meanwhile.
    fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params)
            .expect("Chromium is on PATH and running");
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "Chromium is on PATH and running");
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    fn send(&mut self, method: &str, params: Value) -> std::io::Result<()> {
        self.last_id += 1;
        let mut message = json!({"id": self.last_id, "method": method, "params": params});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{message}\0")
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.session = None;
        // A browser that cannot be told has gone already.
        let _ = self.send("Browser.close", json!({}));
        let _ = self.process.wait();
    }
}
