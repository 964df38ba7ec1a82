# What `cmake --install` and the Debian package hold.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/recourse)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/recourse)

# Installs libraries as one component of find_package(recourse).
function(recourse_export component)
  foreach(target IN LISTS ARGN)
    string(REGEX REPLACE "^recourse_" "" name ${target})
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  endforeach()
  install(TARGETS ${ARGN} EXPORT recourse-${component} INCLUDES DESTINATION ${headers})
  install(EXPORT recourse-${component} NAMESPACE recourse:: DESTINATION ${config})
endfunction()

get_directory_property(core_libraries DIRECTORY core BUILDSYSTEM_TARGETS)
recourse_export(core ${core_libraries})
install(DIRECTORY core DESTINATION ${headers} FILES_MATCHING PATTERN *.h)

write_basic_package_version_file(recourse-config-version.cmake
  COMPATIBILITY SameMinorVersion)
install(FILES cmake/recourse-config.cmake
              ${PROJECT_BINARY_DIR}/recourse-config-version.cmake
  DESTINATION ${config})
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT RECOURSE_SERVICE)
  return()
endif()

# The client's own headers need none of the generated ones.
foreach(property IN ITEMS INTERFACE_INCLUDE_DIRECTORIES INTERFACE_SYSTEM_INCLUDE_DIRECTORIES)
  get_target_property(generated recourse_proto ${property})
  set_target_properties(recourse_proto PROPERTIES ${property} "$<BUILD_INTERFACE:${generated}>")
endforeach()
recourse_export(client recourse_proto recourse_wire recourse_client)
install(FILES client/client.h client/resources.h DESTINATION ${headers}/client)

install(TARGETS recourse recourse-server)
install(DIRECTORY proto/recourse DESTINATION ${CMAKE_INSTALL_DATADIR}/recourse/proto)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
foreach(program IN ITEMS recourse recourse-server)
  install(FILES client/cli/completion.bash RENAME ${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

# The unit names the server by its path, which is known only when installing.
string(CONFIGURE [[
  set(programs "@CMAKE_INSTALL_BINDIR@")
  cmake_path(ABSOLUTE_PATH programs BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")
  file(READ "@PROJECT_SOURCE_DIR@/deploy/systemd/recourse.service" unit)
  string(REPLACE "/usr/bin/recourse" "${programs}/recourse" unit "${unit}")
  file(WRITE "@PROJECT_BINARY_DIR@/recourse.service" "${unit}")
]] write_unit @ONLY)
install(CODE "${write_unit}")
install(FILES ${PROJECT_BINARY_DIR}/recourse.service DESTINATION lib/systemd/system)
