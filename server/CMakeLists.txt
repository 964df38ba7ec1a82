find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(CIVETWEB civetweb REQUIRED)
find_library(PROMETHEUS_CORE prometheus-cpp-core REQUIRED)

# All that is free of gRPC, so that ThreadSanitizer can check it.
recourse_library(engine
  SOURCES catalog.cc catalog_loading.cc catalog_updates.cc policy_cache.cc
          policy_solving.cc router.cc
          access/bearers.cc access/rules.cc access/watched_files.cc
          base/follower.cc base/quota.cc base/thread_pool.cc
          store/backup.cc store/database.cc store/postgres.cc
          store/postgres_session.cc store/schema.cc store/sql_store.cc
          store/sqlite.cc store/update_rows.cc store/versions.cc
  USES recourse::wire OpenSSL::Crypto PostgreSQL::PostgreSQL spdlog::spdlog
       SQLite::SQLite3 Threads::Threads ZLIB::ZLIB)

recourse_library(services
  SOURCES access/security.cc access/tls.cc
          services/call.cc services/network_service.cc
          services/policy_access.cc services/policy_service.cc
          services/routing_call.cc services/routing_service.cc services/upload.cc
          telemetry/log.cc telemetry/metrics.cc telemetry/probes.cc
  USES recourse::engine gRPC::grpc OpenSSL::SSL ${CIVETWEB} ${PROMETHEUS_CORE})

recourse_program(recourse-server
  SOURCES allocator.cc flags.cc main.cc serve.cc
  USES recourse::services CLI11::CLI11 gRPC::grpc++_reflection)

# The sanitizers have allocators of their own.
if(NOT CMAKE_CXX_FLAGS_RELEASE MATCHES "-fsanitize")
  find_library(JEMALLOC jemalloc REQUIRED)
  target_link_libraries(recourse-server PRIVATE ${JEMALLOC})
endif()
