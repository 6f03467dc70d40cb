#include "nss-ess/mime/init.h"

#include <gmime/gmime.h>

void mime_init(void)
{
    static GMutex lock;
    static gboolean started;
    g_autoptr(GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new(&lock);

    if (!started)
        g_mime_init();
    started = TRUE;
}
