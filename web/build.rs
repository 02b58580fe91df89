//! Gives WebAssembly a stack for the compiler's recursion, since it cannot grow one later.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg=-zstack-size={}", 64 << 20);
    }
    println!("cargo::rerun-if-changed=build.rs");
}
