find_package(absl REQUIRED)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
find_path(RAPIDJSON_INCLUDE_DIR rapidjson/reader.h REQUIRED)

recourse_library(base
  SOURCES base/status.cc base/text.cc
  USES absl::status absl::statusor absl::flat_hash_map absl::flat_hash_set
       absl::strings fmt::fmt FastFloat::fast_float)

recourse_library(network
  SOURCES network/network.cc network/network_builder.cc
          network/network_builder_finish.cc network/probability.cc
          network/spread.cc network/generators/city.cc
          network/generators/grid.cc network/generators/papers.cc
  USES recourse::base)

recourse_library(formats
  SOURCES formats/bytes.cc formats/decoder.cc formats/gzip.cc formats/import.cc
          formats/json_parser.cc formats/json_value.cc formats/json_writer.cc
          formats/network_json_reader.cc formats/network_json_writer.cc
          formats/text_reader.cc formats/tntp.cc
  USES recourse::network ZLIB::ZLIB)
target_include_directories(recourse_formats SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})
