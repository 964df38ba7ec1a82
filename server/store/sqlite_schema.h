#pragma once

namespace recourse {

inline constexpr const char* kSqliteSchema = R"sql(
  CREATE TABLE revisions (latest INTEGER NOT NULL);
  INSERT INTO revisions VALUES (0);
  CREATE TABLE networks (
    id TEXT PRIMARY KEY,
    version INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    create_micros INTEGER NOT NULL,
    update_micros INTEGER NOT NULL,
    file INTEGER NOT NULL,
    clock_micros INTEGER NOT NULL);  -- -1 for the server's own clock.
  CREATE TABLE versions (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    version INTEGER NOT NULL,
    file INTEGER NOT NULL,
    micros INTEGER NOT NULL,
    cause TEXT NOT NULL,
    PRIMARY KEY (network, version));
  -- Each is in force from the version `since`, and before `until`.
  CREATE TABLE updates (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    until INTEGER NOT NULL,
    arc TEXT NOT NULL,
    kind INTEGER NOT NULL,
    since INTEGER NOT NULL,
    message BLOB NOT NULL,
    PRIMARY KEY (network, until, arc, kind)) WITHOUT ROWID;
  -- Joined in order, they are the network's JSON file, gzipped.
  CREATE TABLE chunks (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    file INTEGER NOT NULL,
    position INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (network, file, position));
  CREATE TABLE pins (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    key TEXT NOT NULL,
    spec BLOB NOT NULL,
    PRIMARY KEY (network, key));
  CREATE TABLE requests (
    sequence INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    action TEXT NOT NULL);
)sql";

}  // namespace recourse
