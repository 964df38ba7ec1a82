find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED GLOBAL)

# Debian ships google/rpc/*.proto only inside this archive.
find_file(GOOGLE_COMMON_PROTOS proto-google-common-protos.jar
  PATHS /usr/share/java REQUIRED)
set(common ${CMAKE_CURRENT_BINARY_DIR}/common)
file(ARCHIVE_EXTRACT INPUT ${GOOGLE_COMMON_PROTOS} DESTINATION ${common}
  PATTERNS google/rpc/status.proto google/rpc/error_details.proto)

set(out ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${out})
file(GLOB protos recourse/v1/*.proto)
set(generated)
foreach(name IN ITEMS
    google/rpc/status google/rpc/error_details recourse/v1/common
    recourse/v1/analysis recourse/v1/update
    recourse/v1/network recourse/v1/network_service recourse/v1/policy_service
    recourse/v1/routing_service)
  set(files ${out}/${name}.pb.cc ${out}/${name}.pb.h)
  set(grpc)
  if(name MATCHES "_service$")
    list(APPEND files ${out}/${name}.grpc.pb.cc ${out}/${name}.grpc.pb.h)
    set(grpc --grpc_out=${out}
      --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  add_custom_command(OUTPUT ${files}
    COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} -I${common}
            --cpp_out=${out} ${grpc} ${name}.proto
    DEPENDS ${protos} VERBATIM)
  list(APPEND generated ${files})
endforeach()

add_library(recourse_proto STATIC ${generated})
set_target_properties(recourse_proto PROPERTIES UNITY_BUILD OFF)
add_library(recourse::proto ALIAS recourse_proto)
target_include_directories(recourse_proto SYSTEM PUBLIC ${out})
target_link_libraries(recourse_proto PUBLIC gRPC::grpc++ protobuf::libprotobuf)

recourse_library(wire
  SOURCES analysis.cc convert.cc names.cc network_part.cc rpc_status.cc
          update.cc
  USES recourse::proto recourse::core)
