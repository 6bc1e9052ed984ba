//! Macros embed the migrations and the dashboard, and Cargo does not know that.

fn main() {
    println!("cargo:rerun-if-changed=migrations");
    println!("cargo:rerun-if-changed=dashboard/web");
}
