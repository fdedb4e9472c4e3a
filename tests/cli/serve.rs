//! `serve`, over HTTP. Each test starts its own server on a free port of loopback.

use std::{
    fs,
    io::{BufRead, BufReader, Cursor, Read, Write},
    net::TcpStream,
    process::{Child, Stdio},
};

use base64::Engine;
use serde_json::{Value, json};

use crate::support::{MISALIGNED, PLAIN, Sandbox, find, read_json, repository};

const TOKEN: &str = "a-token-only-for-these-tests";
const FORM: &str = "Content-Type: multipart/form-data; boundary=bOuNdArY";

struct Served {
    child: Child,
    address: String,
}

struct Reply {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Reply {
    fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that closes with some of the request unread resets the connection, after its reply.
        stream.read_to_end(&mut bytes).ok();
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        Self { status: head[9..12].parse().unwrap(), head, body: bytes[end + 4..].to_vec() }
    }

    #[track_caller]
    fn is(&self, status: u16, words: &str) {
        let text = String::from_utf8_lossy(&self.body);
        assert!(self.status == status && text.contains(words), "{}\n{text}", self.head);
    }

    #[track_caller]
    fn json(&self) -> Value {
        self.is(200, "{");
        serde_json::from_slice(&self.body).unwrap()
    }
}

impl Served {
    fn start(sandbox: &Sandbox, token: &str) -> Self {
        let mut command = sandbox.command("serve --port 0");
        command.env("BORESIGHT_TOKEN", token).env("TMPDIR", sandbox.path(""));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Self { address: line.split('/').nth(2).unwrap().into(), child }
    }

    fn open(&self, bytes: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.write_all(bytes).unwrap();
        stream
    }

    /// Sends a request's line and headers, with our own `Host` unless they have one.
    fn begin(&self, line: &str, headers: &[&str]) -> TcpStream {
        let host = format!("Host: {}", self.address);
        let host = (!headers.iter().any(|header| header.starts_with("Host"))).then_some(host.as_str());
        let headers: String = headers.iter().copied().chain(host).map(|header| format!("{header}\r\n")).collect();
        self.open(format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n").as_bytes())
    }

    fn ask(&self, line: &str, headers: &[&str]) -> Reply {
        Reply::read(self.begin(line, headers))
    }

    fn post(&self, files: &[(&str, Vec<u8>)], fields: &[(&str, &str)]) -> Reply {
        let part = |names: String, bytes: &[u8]| {
            [format!("--bOuNdArY\r\nContent-Disposition: form-data; {names}\r\n\r\n").as_bytes(), bytes, b"\r\n"]
                .concat()
        };
        let files = files.iter().map(|(name, bytes)| part(format!("name=\"file\"; filename=\"{name}\""), bytes));
        let fields = fields.iter().map(|(key, value)| part(format!("name=\"{key}\""), value.as_bytes()));
        let body: Vec<u8> = files.chain(fields).flatten().chain(*b"--bOuNdArY--\r\n").collect();
        let mut stream = self.begin("POST /tickets", &[FORM, &format!("Content-Length: {}", body.len())]);
        stream.write_all(&body).unwrap();
        Reply::read(stream)
    }

    fn of(&self, ticket: &Value, name: &str) -> Reply {
        self.ask(&format!("GET /tickets/{}/saved/{name}", id(ticket)), &[])
    }

    fn case(&self, files: &[(&str, Vec<u8>)]) -> Value {
        self.of(&self.post(files, &[]).json(), "answer.json").json()["case"].take()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn id(ticket: &Value) -> &str {
    ticket["id"].as_str().unwrap()
}

fn file(folder: &str, name: &str) -> Vec<u8> {
    fs::read(repository(folder).join(name)).unwrap()
}

fn plain() -> Vec<(&'static str, Vec<u8>)> {
    vec![("a", file(PLAIN, "record.json")), ("b", file(PLAIN, "field.png"))]
}

fn misaligned() -> Vec<(&'static str, Vec<u8>)> {
    vec![("a", file(MISALIGNED, "record.json")), ("b", file(MISALIGNED, "field.jpg"))]
}

fn roles(ticket: &Value) -> Vec<&str> {
    ticket["files"].as_array().unwrap().iter().map(|file| file["role"].as_str().unwrap()).collect()
}

fn zipped(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn only_this_machines_own_page_may_ask() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    assert!(served.address.starts_with("127.0.0.1:"));
    let page = served.ask("GET /", &[]);
    page.is(200, "id=\"viewer\"");
    assert!(page.head.contains("default-src 'none'") && page.head.contains("cache-control: no-store"));
    for host in ["Host: localhost:9", "Host: [::1]:9"] {
        served.ask("GET /", &[host]).is(200, "Boresight");
    }
    for host in ["Host: other.test", "Host: localhost.other.test", "Host: 127.0.0.1.other.test:9", "Host: "] {
        served.ask("GET /", &[host]).is(403, "Host");
    }
    for other in
        ["Origin: http://other.test", "Origin: null", "Origin: http://127.0.0.1:9", "Sec-Fetch-Site: cross-site"]
    {
        served.ask("POST /tickets", &[other]).is(403, "Origin");
    }
    served.ask("GET /", &[&format!("Origin: http://{}", served.address)]).is(200, "Boresight");
    served.ask("GET /", &["Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: navigate"]).is(200, "Boresight");
}

#[test]
fn listening_elsewhere_needs_a_token_and_every_request_must_bring_it() {
    let sandbox = Sandbox::with(&[]);
    let run = |arguments, token| sandbox.watch(sandbox.command(arguments).env("BORESIGHT_TOKEN", token));
    run("serve --port 0 --host 0.0.0.0", "").exits(2).says("needs a token");
    run("serve --port 0", "short").exits(2).says("at least 16");
    let served = Served::start(&sandbox, TOKEN);
    for line in ["GET /", "GET /?token=", &format!("GET /?token={TOKEN}x"), "GET /serve/page.js", "POST /tickets"] {
        served.ask(line, &["Cookie: boresight_token=a-token"]).is(401, "needs its token");
    }
    let cookie = format!("boresight_token={TOKEN}");
    assert!(served.ask(&format!("GET /?token={TOKEN}"), &[]).head.contains(&format!("{cookie}; Path=/; HttpOnly")));
    let cookie = format!("Cookie: a=b; {cookie}");
    served.ask("GET /", &[&cookie, "Host: support.test"]).is(200, "Boresight");
    served.ask("GET /", &[&format!("Authorization: Bearer {TOKEN}")]).is(200, "Boresight");
    served.ask("POST /tickets", &[&cookie, "Origin: http://other.test"]).is(403, "Origin");
    let port = served.address.rsplit(':').next().unwrap();
    run(&format!("serve --port {port}"), "").exits(2).says("choose another --port");
}

#[test]
fn no_file_that_a_request_names_is_read_and_none_is_left() {
    let sandbox = Sandbox::with(&[("case", PLAIN)]);
    let before = sandbox.files();
    let served = Served::start(&sandbox, "");
    for path in ["/case/record.json", "/report/../case/record.json", "/sample/..%2Fcase%2Frecord.json"] {
        served.ask(&format!("GET {path}"), &[]).is(404, "nothing at this address");
    }
    let mut record = read_json(&sandbox.path("case/record.json"));
    record["image"] = json!(sandbox.path("case/field.png"));
    let ticket = served.post(&[("case/record.json", record.to_string().into())], &[]).json();
    served.of(&ticket, "answer.json").is(422, "Now add the capture");

    let ticket = served.post(&[("../b.png", file(PLAIN, "field.png"))], &[("after", id(&ticket))]).json();
    served.of(&ticket, "bundle.zip").is(200, "record.json");
    assert_eq!(served.ask(&format!("DELETE /tickets/{}", id(&ticket)), &[]).status, 200);
    served.of(&ticket, "capture.png").is(410, "Drop all its files again");
    drop(served);
    assert!(sandbox.files() == before);
}

#[test]
fn what_is_over_the_limits_is_refused() {
    const LIMIT: usize = 128 << 20;
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    // None of the body is sent, so the refusal cannot have waited for it.
    served.ask("POST /tickets", &[FORM, &format!("Content-Length: {}", LIMIT + 1)]).is(413, "128 MiB");
    let mut unannounced = served.begin("POST /tickets", &[FORM, "Transfer-Encoding: chunked"]);
    write!(unannounced, "{:x}\r\n", LIMIT + 1).unwrap();
    let zeros = vec![0; LIMIT + 1];
    unannounced.write_all(&zeros).unwrap();
    Reply::read(unannounced).is(413, "128 MiB");
    served.post(&[("small.zip", zipped(&[("large", zeros)]))], &[]).is(413, "128 MiB");
    served.post(&vec![("a", Vec::new()); 1001], &[]).is(413, "1000 files");
    served.post(&[("cut.zip", zipped(&plain())[..999].to_vec())], &[]).is(422, "cut.zip: cannot be unpacked");
    let ticket = served.post(&plain(), &[]).json();
    served.of(&ticket, "core.png?yaw=0&pitch=0&zoom=1&width=9999&height=99").is(400, "width must be");
}

#[test]
fn slow_and_broken_requests_hold_up_no_other_and_are_dropped() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    let silent: Vec<_> = (0..30).map(|_| served.open(b"GET / HT")).collect();
    let stalled: Vec<_> = (0..30).map(|_| served.begin("POST /tickets", &[FORM, "Content-Length: 999"])).collect();
    // This one is kept alive for as long as the good ticket takes, which therefore cannot have waited for it.
    let mut trickling = served.begin("POST /tickets", &[FORM, "Content-Length: 9999999"]);
    assert_eq!(Reply::read(served.open(b"\x00not HTTP\r\n\r\n")).status, 400);
    served.ask("POST /tickets", &["Content-Type: text/plain"]).is(400, "broken");
    served.ask("POST /tickets", &[FORM]).is(400, "broken");
    std::thread::scope(|scope| {
        let good = scope.spawn(|| served.case(&plain()));
        while !good.is_finished() {
            trickling.write_all(b"-").unwrap();
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        assert_eq!(good.join().unwrap()["verdict"], "agree");
    });
    stalled.into_iter().for_each(|stream| Reply::read(stream).is(408, "stalled"));
    silent.into_iter().for_each(|mut stream| assert!(stream.read_to_end(&mut Vec::new()).is_ok()));
}

#[test]
fn twenty_tickets_at_once_each_get_their_own_answer() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    let one = |number: u8| {
        let mut files = if number.is_multiple_of(2) { plain() } else { misaligned() };
        let mut record: Value = serde_json::from_slice(&files[0].1).unwrap();
        record["id"] = json!(format!("ticket-{number}"));
        // Each faulty one is out by an angle of its own.
        let is_good = number.is_multiple_of(4);
        let angle = (!is_good).then(|| 104.0 + f64::from(number) / 2.0);
        angle.inspect(|angle| record["boh_lines"]["line2_angle"] = json!(angle));
        files[0].1 = record.to_string().into();
        let case = served.case(&files);
        assert_eq!(case["name"], record["id"]);
        assert_eq!(case["verdict"], if is_good { "agree" } else { "disagree" });
        if let Some(angle) = angle {
            let message = find(&case["causes"], "code", "boh-angle")["message"].as_str().unwrap();
            let (recorded, seen) = message.split_once("; the capture shows ").unwrap();
            let seen: f64 = seen.trim_end_matches('.').parse().unwrap();
            let truth = if number.is_multiple_of(2) { 91.3 } else { 98.8 };
            assert!(recorded.ends_with(&format!("is {angle}")) && (seen - truth).abs() < 0.5, "{message}");
        }
        let shown = served.ask(&format!("GET /{}", case["files"]["capture"].as_str().unwrap()), &[]).body;
        let width = |bytes| image::load_from_memory(bytes).unwrap().width();
        assert_eq!(width(&shown), width(&files[1].1));
    };
    std::thread::scope(|scope| (0..20).for_each(|number| drop(scope.spawn(move || one(number)))));
}

#[test]
fn the_folders_settings_apply_and_dropped_ones_go_over_them() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("boresight.toml", "tolerance = 3");
    sandbox.run("serve --port 0").exits(2).says("boresight.toml: unknown setting");
    sandbox.write("boresight.toml", "tolerance_px = 3");
    let served = Served::start(&sandbox, "");
    assert_eq!(served.case(&plain())["tolerance_px"], 3.0);
    assert_eq!(served.case(&[plain(), vec![("c", b"tolerance_px = 2".into())]].concat())["tolerance_px"], 2.0);
}

#[test]
fn files_are_sorted_by_content_and_nothing_in_doubt_is_answered() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    let post = |files: &[&[(&str, Vec<u8>)]]| served.post(&files.concat(), &[]).json();
    let says = |ticket: &Value, key: &str, words: &str| assert!(ticket[key].to_string().contains(words), "{ticket}");
    let screenshot = file("tests/cases/faults/hub-other", "hub.jpg");

    // A screenshot that cannot be read must not leave a ticket that agrees.
    let ticket = post(&[&plain(), &[("c", screenshot[..9000].to_vec())]]);
    says(&ticket, "error", "c: is truncated");
    let ticket = served.post(&[], &[("after", id(&ticket)), ("file", "2"), ("role", "unused")]).json();
    assert_eq!((roles(&ticket), &ticket["error"]), (vec!["record", "capture", "unused"], &Value::Null));
    // Nor may the next record be held against this capture.
    let ticket = served.post(&misaligned()[..1], &[("after", id(&ticket))]).json();
    says(&ticket, "needs", "Now add the capture");

    says(&post(&[&plain(), &[("c", file(MISALIGNED, "record.json"))]]), "needs", "several records");
    says(&post(&[&plain()[1..], &[("c", file(PLAIN, "record.json")[..99].to_vec())]]), "error", "c: ");
    says(&post(&[&plain()[..1], &[("c.jpg", b"<html>Denied".into())]]), "error", "c.jpg: is an HTML");
    assert_eq!(roles(&post(&[&plain(), &[("c.txt", b"Dear support".into())]])), ["record", "capture", "unused"]);

    let misnamed =
        [("record.json", plain()[0].1.clone()), ("field.jpg", screenshot.clone()), ("hub.png", plain()[1].1.clone())];
    assert_eq!(roles(&post(&[&misnamed])), ["unused", "capture", "record"]);
    let mut icon = Cursor::new(Vec::new());
    image::RgbImage::new(1, 1).write_to(&mut icon, image::ImageFormat::Png).unwrap();
    let ticket = post(&[&plain()[..1], &[("icon", icon.into_inner())]]);
    says(&ticket, "error", "too small");
    assert_eq!(roles(&served.post(&plain()[1..], &[("after", id(&ticket))]).json()), ["record", "capture"]);

    let mut record = read_json(&repository(PLAIN).join("record.json"));
    let base64 = base64::engine::general_purpose::STANDARD.encode(file(PLAIN, "field.png"));
    record["image"] = json!(format!("data:image/png;base64,{base64}"));
    let ticket = post(&[&[("a", record.to_string().into()), ("b", screenshot)]]);
    assert_eq!((roles(&ticket), &ticket["needs"]), (vec!["record", "unused"], &Value::Null));
}

#[test]
fn the_bundle_is_the_one_that_explain_writes() {
    let sandbox = Sandbox::with(&[("case", MISALIGNED)]);
    sandbox.write("case/boresight.toml", "views = [\"orbit\"]");
    sandbox.run("explain case --bundle written").exits(1);
    let served = Served::start(&sandbox, "");
    let ticket = served.post(&[misaligned(), vec![("c", sandbox.read("case/boresight.toml"))]].concat(), &[]).json();
    let archive = served.of(&ticket, "bundle.zip").body;
    zip::ZipArchive::new(Cursor::new(archive)).unwrap().extract(sandbox.path("saved")).unwrap();
    sandbox.copy("blessed", sandbox.path("saved").to_str().unwrap());
    ["blessed/golden.png", "blessed/golden-orbit.png"].into_iter().for_each(|name| sandbox.remove(name));
    sandbox.run("bless blessed").exits(0);
    for name in
        ["record.json", "corrected-record.json", "boresight.toml", "field.png", "golden.png", "golden-orbit.png"]
    {
        let [saved, written, blessed] =
            ["saved", "written", "blessed"].map(|folder| sandbox.read(&format!("{folder}/{name}")));
        assert!(saved == written && saved == blessed, "{name}");
    }
    assert!(sandbox.text("saved/report/data.js").contains("\"diff\":\"images/diff.png\""));
    let page = sandbox.text("saved/report/index.html");
    let loaded = page.split('"').filter(|word| word.ends_with(".js") || word.ends_with(".css"));
    loaded
        .chain(["images/diff.png"])
        .for_each(|name| assert!(sandbox.path("saved/report").join(name).exists(), "{name}"));
}

#[test]
fn an_image_with_no_role_is_a_screenshot_of_hub_only_if_it_shows_this_core() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    let of = |name| file("tests/cases/screens/hub-window", name);
    let mut copy = Cursor::new(Vec::new());
    image::load_from_memory(&of("field.jpg")).unwrap().write_to(&mut copy, image::ImageFormat::Jpeg).unwrap();
    let images =
        [("b", of("field.jpg")), ("c", file(MISALIGNED, "field.jpg")), ("d", copy.into_inner()), ("e", of("hub.jpg"))];
    let ticket = served.post(&[&[("a", of("record.json"))], &images[..]].concat(), &[]).json();
    let notes = ticket["files"].to_string();
    assert!(notes.contains("does not show this ticket's core") && notes.contains("is a copy"), "{notes}");
    assert_eq!([2, 4].map(|file| roles(&ticket)[file]), ["unused", "hub"]);

    let ticket = served.post(&[("a", of("record.json")), ("b", of("hub.jpg"))], &[]).json();
    assert_eq!(
        (roles(&ticket), ticket["needs"].to_string().contains("add the capture")),
        (vec!["record", "hub"], true)
    );
}

#[test]
fn another_photo_of_the_same_core_is_no_screenshot_of_hub() {
    let sandbox = Sandbox::with(&[("a", "goldens/own-texture")]);
    let [record, capture] = ["a/record.json", "a/field.jpg"].map(|name| sandbox.read(name));
    sandbox.edit_json("a/record.json", |record| {
        record["point_trios"] = json!([]);
        for line in ["line1_angle", "line2_angle"] {
            record["boh_lines"][line] = json!(record["boh_lines"][line].as_f64().unwrap() + 15.0);
        }
    });
    sandbox.run("render a -o again.png --size 200x900").exits(0);
    let files = [("a", record), ("b", capture), ("c", sandbox.read("again.png"))];
    assert_eq!(roles(&Served::start(&sandbox, "").post(&files, &[]).json()), ["record", "capture", "unused"]);
}

#[test]
fn a_macs_archive_is_read_with_its_accents_and_without_its_litter() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "");
    let row = |id: &str| {
        let mut record = read_json(&repository(PLAIN).join("record.json"));
        (record["id"], record["sondaje_id"]) = (id.into(), "DDH-7".into());
        record
    };
    let litter: Vec<String> = (0..1000).map(|number| format!("__MACOSX/._{number}.png")).collect();
    let mut files: Vec<(&str, Vec<u8>)> = litter.iter().map(|name| (name.as_str(), vec![0])).collect();
    files.push(("rows.json", json!([row("other"), row("Cañón")]).to_string().into()));
    files.push(("Can\u{303}o\u{301}n.png", file(PLAIN, "field.png")));
    let ticket = served.post(&[("ticket.zip", zipped(&files))], &[]).json();
    assert_eq!((&ticket["row"], &ticket["places"][1]), (&json!(1), &json!("DDH-7, 271.13 m")));
    assert_eq!(served.of(&ticket, "answer.json").json()["case"]["verdict"], "agree");
}

#[test]
fn a_proxy_may_pass_on_the_name_without_its_port() {
    let sandbox = Sandbox::with(&[]);
    let served = Served::start(&sandbox, "a-token-only-for-this-test");
    let from = |origin: &str| {
        served
            .ask("GET /?token=a-token-only-for-this-test", &["Host: core.example", &format!("Origin: {origin}")])
            .status
    };
    assert_eq!(["https://core.example:8443", "https://other.example:8443"].map(from), [200, 403]);
}
