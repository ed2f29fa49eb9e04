//! The page's files, built into the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$((concat!("/", $name), include_str!(concat!("../../page/", $name)))),*] };
}

const INDEX: &str = include_str!("../../page/index.html");
const FILES: &[(&str, &str)] = files![
    "answer.js",
    "client.js",
    "complete.js",
    "form.js",
    "icon.svg",
    "leaflet/leaflet.css",
    "leaflet/leaflet.js",
    "main.js",
    "map.css",
    "map.js",
    "notes.js",
    "panels.css",
    "roads.js",
    "text.js",
    "work.js",
];

pub fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    FILES.iter().chain(&[("/", INDEX)]).fold(Router::new(), |router, &(path, text)| {
        let content_type = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/html; charset=utf-8",
        };
        router.route(path, get(async move || ([(header::CONTENT_TYPE, content_type)], text)))
    })
}
