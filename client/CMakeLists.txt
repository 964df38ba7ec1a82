find_package(CLI11 REQUIRED)

recourse_library(client
  SOURCES connection.cc hop_batches.cc hop_stream.cc load.cc network_calls.cc
          policy_calls.cc routing_calls.cc
  USES recourse::wire)

file(GLOB commands CONFIGURE_DEPENDS cli/commands/*.cc)
recourse_program(recourse
  SOURCES cli/backend.cc cli/command.cc cli/describe.cc cli/dispatcher.cc
          cli/file_flags.cc cli/flags.cc cli/fleet.cc cli/standings.cc
          cli/local_backend.cc cli/main.cc cli/node_file.cc cli/output.cc
          cli/plot.cc cli/remote_backend.cc cli/on_time.cc cli/time_flags.cc
          ${commands}
  USES recourse::client recourse::view CLI11::CLI11)
