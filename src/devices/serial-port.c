#include "devices/serial-port.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <grp.h>
#include <libserialport.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

struct PlSerialPort {
    struct sp_port *port; /* NULL for a pseudo-terminal that the library does not know */
    int descriptor;
    gboolean claimed;
};

static char *
owning_group(const char *path)
{
    struct stat status;
    struct group entry, *found = NULL;
    char storage[4096];
    if (stat(path, &status) == 0)
        getgrgid_r(status.st_gid, &entry, storage, sizeof storage, &found);
    return g_strdup(found && status.st_gid != 0 ? found->gr_name : "dialout");
}

static gboolean
explain_failure(GError **error, int code, const char *path)
{
    if (code == EACCES || code == EPERM) {
        g_autofree char *group = owning_group(path);
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED,
                    _("%s: permission denied. Run “sudo usermod -aG %s $USER”, then log out and "
                      "in again."),
                    path, group);
    } else if (code == EBUSY || code == EWOULDBLOCK) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_BUSY,
                    _("%s is busy. Close the program that is using it. If you have just plugged "
                      "it in, wait ten seconds and try again."),
                    path);
    } else if (code == ENOENT || code == ENODEV || code == ENXIO) {
        g_set_error(error, PL_ERROR, PL_ERROR_NOT_FOUND,
                    _("%s: there is no such port. Check the cable; “plethora-cli devices” lists "
                      "the ports."),
                    path);
    } else if (code == ENOTTY) {
        g_set_error(error, PL_ERROR, PL_ERROR_INVALID,
                    _("%s is not a serial port. “plethora-cli devices” lists the ports."), path);
    } else {
        pl_set_errno_error(error, code, path);
    }
    return FALSE;
}

/* These return 0 or an errno value. */
static int
open_with_library(PlSerialPort *self)
{
    if (sp_open(self->port, SP_MODE_READ_WRITE) != SP_OK)
        return sp_last_error_code() != 0 ? sp_last_error_code() : EIO;
    sp_get_port_handle(self->port, &self->descriptor);
    return 0;
}

/* libserialport refuses the virtual ports that socat and emulators make. They have no baud rate. */
static int
open_pseudo_terminal(PlSerialPort *self, const char *node)
{
    struct termios settings;
    self->descriptor = open(node, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (self->descriptor < 0 || tcgetattr(self->descriptor, &settings) != 0)
        return errno;
    cfmakeraw(&settings);
    return tcsetattr(self->descriptor, TCSANOW, &settings) == 0 ? 0 : errno;
}

/* Before version 0.1.2 the library follows no links, and opens neither exclusively nor
 * close-on-exec. */
static int
open_and_claim(PlSerialPort *self, const char *path)
{
    g_autofree char *node = realpath(path, NULL);
    if (!node)
        return errno;
    int code = ENOTTY;
    if (sp_get_port_by_name(node, &self->port) == SP_OK)
        code = open_with_library(self);
    else if (g_str_has_prefix(node, "/dev/pts/"))
        code = open_pseudo_terminal(self, node);
    if (code != 0)
        return code;

    if (flock(self->descriptor, LOCK_EX | LOCK_NB) != 0)
        return errno;
    self->claimed = ioctl(self->descriptor, TIOCEXCL, NULL) == 0;
    fcntl(self->descriptor, F_SETFD, FD_CLOEXEC);
    return 0;
}

/* The library keeps what the last program set. With XON/XOFF left on, two byte values vanish. */
static gboolean
configure(struct sp_port *port, int baud)
{
    return sp_set_baudrate(port, baud) == SP_OK && sp_set_bits(port, 8) == SP_OK &&
           sp_set_parity(port, SP_PARITY_NONE) == SP_OK && sp_set_stopbits(port, 1) == SP_OK &&
           sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) == SP_OK;
}

/* Closing the port must drop DTR, by which a board knows that its host has gone. From version 0.1.2
 * the library clears this flag. */
static void
hang_up_on_close(int descriptor)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return;
    settings.c_cflag |= HUPCL;
    tcsetattr(descriptor, TCSANOW, &settings);
}

PlSerialPort *
pl_serial_port_open(const char *path, int baud, GError **error)
{
    PlSerialPort *self = g_new0(PlSerialPort, 1);
    self->descriptor = -1;
    const int code = open_and_claim(self, path);
    if (code != 0) {
        explain_failure(error, code, path);
    } else if (self->port && !configure(self->port, baud)) {
        g_set_error(error, PL_ERROR, PL_ERROR_FAILED,
                    _("%s cannot be set to %d baud. Try another baud rate."), path, baud);
    } else {
        hang_up_on_close(self->descriptor);
        tcflush(self->descriptor, TCIFLUSH);
        return self;
    }
    pl_serial_port_close(self);
    return NULL;
}

void
pl_serial_port_close(PlSerialPort *port)
{
    if (port->claimed)
        ioctl(port->descriptor, TIOCNXCL, NULL);
    if (port->descriptor >= 0 && port->port)
        sp_close(port->port);
    else if (port->descriptor >= 0)
        close(port->descriptor);
    g_clear_pointer(&port->port, sp_free_port);
    g_free(port);
}

int
pl_serial_port_descriptor(const PlSerialPort *port)
{
    return port->descriptor;
}
