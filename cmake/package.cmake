# `cpack --config build/CPackConfig.cmake` writes build/recourse_VERSION_ARCH.deb.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_CONTACT "The Recourse project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "routing on networks whose costs are random")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
A gRPC server that tells vehicles which arc to take, given what they see.
The package also holds its command line, its protos and its C++ libraries.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
# What cmake/recourse-config.cmake looks for.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, libabsl-dev, libboost-dev, \
libbz2-dev, libexpat1-dev, libfast-float-dev, libfmt-dev, libgrpc++-dev, \
libprotobuf-dev, libssl-dev, pkg-config, protobuf-compiler-grpc, zlib1g-dev")
# Whatever the umask of whoever builds it.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
